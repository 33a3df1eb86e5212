//! The tasks, run as a user runs them. They need other programs, so `.ci/run` asks for them by name.

#[cfg(unix)]
mod tools {
    mod bench;
    mod download;
}
