//! `cargo xtask data --urls`, against a server on the loopback address.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::mpsc::{Receiver, channel};

use sha2::{Digest, Sha256};

/// Serves `body`, breaking off halfway the first time. Reports where each request asked to start.
fn serve(body: Vec<u8>, can_resume: bool) -> (String, Receiver<usize>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/chr1.automaton", listener.local_addr().unwrap());
    let (sender, starts) = channel();
    std::thread::spawn(move || {
        for (request, mut stream) in listener.incoming().flatten().take(5).enumerate() {
            let headers = BufReader::new(&stream).lines().map_while(Result::ok);
            let headers: Vec<String> = headers.take_while(|line| !line.is_empty()).collect();
            let range = headers.iter().find_map(|line| line.strip_prefix("Range: bytes="));
            let asked = range.map_or(0, |range| range.trim_end_matches('-').parse().unwrap());
            sender.send(asked).unwrap();
            let (start, len) = (if can_resume { asked } else { 0 }, body.len());
            let status = match start {
                0 => "200 OK".to_owned(),
                _ => {
                    format!("206 Partial Content\r\nContent-Range: bytes {start}-{}/{len}", len - 1)
                }
            };
            let head = format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", len - start);
            let _ = stream.write_all(
                &[head.as_bytes(), &body[start..if request == 0 { len / 2 } else { len }]].concat(),
            );
        }
    });
    (url, starts)
}

fn fetch(line: &str, folder: &Path) -> Output {
    let list = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&list, format!("# the paper's inputs\r\n{line}\r\n")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command
        .args(["data", "--urls"])
        .arg(list.path())
        .arg("--into")
        .arg(folder)
        .env("no_proxy", "*")
        .output()
        .unwrap()
}

#[test]
#[ignore = "needs curl"]
fn a_broken_transfer_is_resumed_or_begun_again() {
    let body: Vec<u8> = (0..40_000u32).map(|at| (at % 251) as u8).collect();
    for (can_resume, expected) in [(true, &[0, 20_000][..]), (false, &[0, 20_000, 0])] {
        let ((url, starts), folder) =
            (serve(body.clone(), can_resume), tempfile::tempdir().unwrap());
        // The second time, the file is there and nothing is asked for.
        for _ in 0..2 {
            assert!(
                fetch(&format!("{url} {:x}", Sha256::digest(&body)), folder.path())
                    .status
                    .success()
            );
        }
        assert_eq!(starts.try_iter().collect::<Vec<_>>(), expected);
        assert_eq!(std::fs::read(folder.path().join("chr1.automaton")).unwrap(), body);
    }
}

#[test]
#[ignore = "needs curl"]
fn a_damaged_file_is_not_kept() {
    let gzip = std::fs::read("../data/chr20-simulated.vcf.gz").unwrap();
    for (body, checksum, reason) in
        [(vec![7; 1000], "00ff", "SHA-256"), (gzip[..90_000].to_vec(), "", "cut short")]
    {
        let ((url, _starts), folder) = (serve(body, true), tempfile::tempdir().unwrap());
        let output = fetch(&format!("{url} {checksum}"), folder.path());
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(reason)
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
