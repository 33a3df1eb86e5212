//! Sequences in, and pending files out.

use std::fs;
use std::io::{Cursor, ErrorKind, Write};

use wdfa_io::{Input, InputError, PendingFile, SequenceReader};

fn input(text: &str) -> Input {
    Input::from_reader("test", Cursor::new(text.to_owned())).unwrap()
}

/// Every sequence as `name=letters`.
fn listed(reader: Result<SequenceReader, InputError>) -> Result<Vec<String>, InputError> {
    let batch = reader?.next_batch()?;
    let entries = batch.iter().map(|entry| [entry.name, entry.letters].join(&b'='));
    Ok(entries.map(|entry| String::from_utf8(entry).unwrap()).collect())
}

#[test]
fn fasta_and_fastq_give_the_same_sequences() {
    for text in [
        ">one\nGATTACA\n>empty\n>two\nCC\n",
        &("\n".repeat(70_000) + ">one\nGATTACA\n>empty\n>two\nCC\n"),
        "; a remark\n > one more words\nGAT TA\n# another\n\tCA\n>empty\n\n>two\nCC",
        "@one\nGATTACA\n+\n#IIIIII\n@empty\n\n+\n\n@two\nCC\n+two\n@@\n",
        "# a remark\n@one x\nGAT\nTA CA\n+\n@II\n;I II\n@empty\n+\n; between\n@two\nCC\n+\n>>",
    ] {
        let found = listed(SequenceReader::new(input(text))).unwrap();
        assert_eq!(found, ["one=GATTACA", "empty=", "two=CC"], "{text}");
    }
}

#[test]
fn verbatim_text_keeps_every_character() {
    let read = |text, letter| listed(SequenceReader::verbatim(input(text), |byte| byte == letter));
    assert_eq!(read(">one\na b>\n#c\n", b'a').unwrap(), ["one=a b>#c"]);
    assert_eq!(read(">a\n b\n", b'>').unwrap(), [">a=>a", " b= b"]);
}

#[test]
fn a_record_can_be_skipped_in_any_layout() {
    for text in [">a\nAC\nGT\n>b\nC\n", "@a\nAC\n+\n@I\n@b\nC\n+\nI\n", "a\nb\n"] {
        let mut reader = SequenceReader::new(input(text)).unwrap();
        assert_eq!(reader.next_name().unwrap(), Some(&b"a"[..]));
        assert_eq!(reader.next_name().unwrap(), Some(&b"b"[..]));
        assert_eq!(reader.next_name().unwrap(), None);
    }
}

#[test]
fn a_broken_record_is_refused_at_its_line() {
    for (text, line, cause) in [
        (">a\nAC>b\nG\n", 2, "a '>' stands among the bases"),
        ("@a\nAC\n@b\n", 3, "no `+` line"),
        ("@a\nAC\n", 2, "no `+` line"),
        ("@a\nAC\n+\nIII\n", 4, "2 bases and 3 qualities"),
        ("@a\nA\n+\nI\nA\n", 5, "expected a FASTQ header"),
    ] {
        let error = listed(SequenceReader::new(input(text))).unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_destination_has_one_writer_and_changes_only_on_commit() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["out".to_owned(), "long".repeat(63)] {
        let path = folder.path().join(name);
        fs::write(&path, "older").unwrap();
        let mut first = PendingFile::claim(&path).unwrap();
        first.write_all(b"dropped").unwrap();
        assert_eq!(PendingFile::claim(&path).unwrap_err().kind(), ErrorKind::ResourceBusy);
        drop(first);
        assert_eq!(fs::read(&path).unwrap(), b"older");

        let mut second = PendingFile::claim(&path).unwrap();
        second.write_all(b"newer").unwrap();
        second.commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"newer");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn another_writers_file_is_never_put_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let first = PendingFile::claim(&path).unwrap();
    // This is what a second writer does where locks do not reach across machines.
    fs::remove_file(folder.path().join(".wdfa-out.partial")).unwrap();
    let second = PendingFile::claim(&path).unwrap();
    assert!(first.commit().is_err() && !path.exists());
    second.commit().unwrap();
}
