//! A scratch folder in which `wdfa` runs, with the checkout's `data` in it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;

pub const WDFA: &str = env!("CARGO_BIN_EXE_wdfa");
pub const SAMPLE: &str = "--reference data/sample.fa --vcf data/sample.vcf";

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(checkout().join("data"), folder.path("data")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| name != "data");
        names.sort();
        names
    }

    /// A bash script with `wdfa` on its PATH.
    pub fn command(&self, script: &str) -> Command {
        let path = format!(
            "{}:{}",
            Path::new(WDFA).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-e", "-o", "pipefail", "-c", script])
            .env("PATH", path)
            .current_dir(self.0.path());
        command
    }

    pub fn run(&self, script: &str) -> Ran {
        let mut command = assert_cmd::Command::from_std(self.command(script));
        let output = command.timeout(Duration::from_secs(3600)).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code(), stdout, stderr }
    }

    /// The standard output of a script that must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let ran = self.run(script);
        assert_eq!(ran.status, Some(0), "{script}\n{}", ran.stderr);
        ran.stdout
    }

    /// The standard error of a script that must end with `status`.
    #[track_caller]
    pub fn fails(&self, script: &str, status: i32) -> String {
        let ran = self.run(script);
        assert_eq!(ran.status, Some(status), "{script}\n{}", ran.stderr);
        ran.stderr
    }

    /// What `wdfa min --stats` says.
    #[track_caller]
    pub fn stats(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("wdfa min {arguments} --stats -"))).unwrap()
    }

    /// Builds and verifies, and returns the sizes of the minimum DFA and the minimum Wheeler DFA.
    #[track_caller]
    pub fn verified_sizes(&self, input: &str) -> [u64; 4] {
        let stats = self.stats(&format!("{input} -o verified.wdfa"));
        self.ok(&format!("wdfa verify {input} --wdfa verified.wdfa"));
        ["min_dfa_states", "min_dfa_edges", "states", "edges"]
            .map(|key| stats[key].as_u64().unwrap())
    }
}
