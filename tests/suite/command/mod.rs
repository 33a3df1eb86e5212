mod align;
mod docs;
mod errors;
mod faults;
mod genomes;
mod known_answers;
mod limits;
mod outputs;
mod pruning;
mod runs;
mod saved_files;

pub use genomes::genome;
