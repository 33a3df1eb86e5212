//! A file as people save it gives the same bytes as a clean one.

use std::io::Write;

use crate::support::folder::Folder;

const FASTA: &str = ">20\nGATTACANGGCA\nTTGACC\n>MT\nACGT\n";
const VCF: &str = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n\
                   20\t3\t.\tT\tC\t.\t.\t.\n20\t3\t.\tT\tG\t.\t.\t.\n20\t7\t.\tAN\tA\t.\t.\t.\nMT\t2\t.\tC\tCTT\t.\t.\t.\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (first, second) = text.as_bytes().split_at(text.len() / 2);
    let razip = flate2::GzBuilder::new().extra(*b"RAZF\x01\x80\0");
    let mut razip = razip.write(Vec::new(), flate2::Compression::fast());
    razip.write_all(text.as_bytes()).unwrap();
    vec![
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n\n").into(),
        format!("\n{}", text.trim_end()).into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        [gzip(first), gzip(b""), gzip(second)].concat(),
        [gzip(text.as_bytes()), vec![0; 700]].concat(),
        [razip.finish().unwrap(), b"an index".to_vec()].concat(),
        gzip(&gzip(text.as_bytes())),
        marked.into(),
    ]
}

#[test]
fn every_text_format_in_every_form() {
    let folder = Folder::new();
    folder.write("ref.fa", FASTA);
    folder.write("calls.vcf", VCF);
    folder.ok("wdfa min --reference ref.fa -o ref.wdfa");
    for (clean, command) in [
        ("3 4 0 1\n0 a 1\n0 b 1\n1 a 2\n2 b 2\n2\n", "wdfa min file -o -"),
        ("digraph {\nS1 -> S2 [ label = 84 ];\n}\n", "wdfa min file -o -"),
        ("0\t1\ta\n1\t1\tb\n1\n", "wdfa min file -o -"),
        ("H\tVN:Z:1.0\nS\t1\tAC\nS\t2\tG\nL\t1\t+\t2\t-\t0M\n", "wdfa min file -o -"),
        ("wheel\ncafé\n", "wdfa min file --from words -o -"),
        (FASTA, "wdfa min --reference <(cat file) --vcf calls.vcf -o -"),
        (VCF, "cat file | wdfa min --reference ref.fa --vcf - -o -"),
        ("GATT\nCG\n", "wdfa search ref.wdfa --patterns file"),
        ("@read\nGATT\n+\nIIII\n", "wdfa search ref.wdfa --locate < file"),
    ] {
        folder.write("file", clean);
        folder.ok(&format!("{command} > expected; test -s expected"));
        for (number, form) in forms(clean).into_iter().enumerate() {
            folder.write("file", form);
            folder.ok(&format!("{command} | cmp - expected # form {number} of {clean:?}"));
        }
    }
}

#[test]
fn untidy_references_and_calls() {
    let folder = Folder::new();
    let build = |fasta: &[u8], vcf: &[u8]| {
        folder.write("ref.fa", fasta);
        folder.write("calls.vcf", vcf);
        let ran = folder.run("wdfa min --reference ref.fa --vcf calls.vcf -o out.wdfa");
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        (folder.read("out.wdfa"), ran.stderr)
    };
    let clean = build(FASTA.as_bytes(), VCF.as_bytes()).0;
    let fasta = b"; caf\xe9\n>20 caf\xe9 dna:chromosome\ngatt\nA\nCAYggCA TTGACC\n> MT\tmitochondrion\nACGT";
    let samples = "\t0|1".repeat(3000);
    let vcf = format!(
        "##ID=<Description=\"no key\">\n##INFO=<ID=AF\n\
         chrM\t2\trs1\tc\tctt,<NON_REF>\n\
         chr20\t7\t.\tAN\tA,*\t.\tq10\tAF=oops\tGT{samples}\n\
         chr20\t0\t.\tN\t.[13:123457[\nchr20\t19\t.\tN\t]1:5]N\nchr20\t5\t.\tA\t<DEL>\t.\t.\tEND=9\nchr20\t5\t.\tA\t.\n\
         chr20 2 . ATT AGT,ACT,ATT\n#a remark\nchr20\t3\t.\tT\tC\nchr20\t7\t.\tAC\tA\nchrUn\t1\t.\tA\tC\n"
    );
    let (untidy, messages) = build(fasta, &[b"##source=caf\xe9\n", vcf.as_bytes()].concat());
    assert!(untidy == clean);
    for expected in [
        "'chrM' to the reference's 'MT'",
        "'chrUn'",
        "4 used, 10 skipped (6 symbolic, 3 redundant, 1 elsewhere)",
    ] {
        assert!(messages.contains(expected), "{messages}");
    }
}

/// bcftools wrote `calls.bcf` from `calls.vcf`.
#[test]
fn bcf_is_read_as_its_vcf() {
    let folder = Folder::new();
    folder.write("ref.fa", ">1\nGATTACA\n");
    folder.write("calls.vcf", include_bytes!("../../cases/calls.vcf"));
    folder.write("calls.bcf", include_bytes!("../../cases/calls.bcf"));
    folder.ok("gzip -d < calls.bcf > raw.bcf");
    for (filter, used) in [
        ("", 5),
        ("--min-af 0.1", 3),
        ("--pass-only", 3),
        ("--samples ann", 2),
        ("--samples bo", 2),
    ] {
        for file in ["calls.vcf", "calls.bcf", "raw.bcf"] {
            let stats =
                folder.stats(&format!("--reference ref.fa --vcf {file} {filter} -o {file}.wdfa"));
            assert_eq!(stats["variants_used"], used, "{file} {filter}");
            folder.ok(&format!("cmp {file}.wdfa calls.vcf.wdfa"));
        }
    }
    let cut = folder.fails("head -c -3 raw.bcf | wdfa min --reference ref.fa --vcf -", 2);
    assert!(cut.contains("record 5") && cut.contains("cut short"), "{cut}");
}
