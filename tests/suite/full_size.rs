//! The known answers at full size: `cargo xtask data`, then
//! `cargo test --release -- --ignored full_size::`.

use crate::support::folder::Folder;
use crate::tools::assert_reads_are_found;

const CHR20: &str = "data/full/20.fa.gz";
const REAL: &str = "data/full/reference.vcf.gz";

#[test]
#[ignore = "needs data/full"]
fn chromosome_20_has_its_known_sizes() {
    let folder = Folder::new();
    let (region, simulated) =
        (&*format!("{REAL} --region 20:1-4100000"), "data/chr20-simulated.vcf.gz");
    for (variants, flag, sizes) in [
        (REAL, "", [63_027_498, 63_052_664, 63_570_674, 63_607_824]),
        (REAL, "--reverse", [63_026_919, 63_051_926, 63_559_030, 63_595_931]),
        (region, "", [4_101_978, 4_127_144, 4_530_218, 4_564_142]),
        (region, "--reverse", [4_101_399, 4_126_406, 4_521_795, 4_555_441]),
        (simulated, "", [63_059_680, 63_329_065, 67_558_897, 67_848_310]),
        (simulated, "--reverse", [63_059_647, 63_328_910, 67_557_007, 67_846_495]),
    ] {
        assert_eq!(
            folder.verified_sizes(&format!("--reference {CHR20} --vcf {variants} {flag}")),
            sizes
        );
    }
}

#[test]
#[ignore = "slow unless built for release"]
fn duplication_20_has_its_known_sizes() {
    let input = "--reference data/duplication.fa --vcf data/duplication-20.vcf --reverse";
    assert_eq!(Folder::new().verified_sizes(input), [20_001, 20_130, 90_197_329, 92_294_576]);
}

#[test]
#[ignore = "needs data/full and bcftools"]
fn reads_of_real_haplotypes_are_found_on_chromosome_20() {
    assert_reads_are_found(CHR20, REAL, 1_000_000..4_000_000, 100_000);
}
