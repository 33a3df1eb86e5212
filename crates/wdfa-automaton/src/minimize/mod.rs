mod acyclic;
mod cyclic;
mod fingerprints;
mod partition;
mod quotient;

use crate::{Dfa, MinDfa};

impl Dfa {
    /// The minimum DFA: in expected linear time without cycles, and O(m log n) with them.
    pub fn minimize(self) -> MinDfa {
        let postorder = self.postorder_if_acyclic();
        let nfa = match &postorder {
            Some(postorder) => acyclic::minimize(&self, postorder),
            None => cyclic::minimize(&self),
        };
        MinDfa { dfa: Dfa(nfa), acyclic: postorder.is_some() }
    }
}
