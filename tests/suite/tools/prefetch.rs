//! A cache hint that compiles to nothing changes no answer, so only the machine code can show that it is there.

use crate::support::folder::{Folder, WDFA};

#[test]
#[ignore = "needs objdump"]
fn the_engine_the_searches_and_the_certificate_prefetch() {
    let instruction = if cfg!(target_arch = "aarch64") { "prfm" } else { "prefetcht0" };
    let functions = Folder::new().ok(&format!(
        "objdump --disassemble --demangle --no-show-raw-insn '{WDFA}' |\n\
         awk '/>:$/ {{ name = $0 }} $2 == \"{instruction}\" {{ print name }}' | sort -u"
    ));
    for owner in ["wdfa_seq::", "wdfa_index::", "wdfa_check::"] {
        assert!(functions.contains(owner), "no {instruction} in {owner}\n{functions}");
    }
}
