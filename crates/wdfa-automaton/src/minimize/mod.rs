mod acyclic;
mod cyclic;
mod partition;

use crate::{Dfa, MinDfa};

impl Dfa {
    /// The minimum DFA: in expected linear time without cycles, and O(m log n) with them.
    pub fn minimize(self) -> MinDfa {
        let (postorder, acyclic) = self.blocks_in_postorder();
        let nfa =
            if acyclic { acyclic::minimize(&self, &postorder) } else { cyclic::minimize(&self) };
        MinDfa { dfa: Dfa(nfa), acyclic }
    }
}
