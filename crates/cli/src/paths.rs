//! The paths that have a special meaning on the command line.

use std::path::Path;

/// Whether `path` is `-`, which stands for standard input or standard output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}
