mod docs;
mod errors;
mod faults;
mod genomes;
mod known_answers;
mod outputs;
mod pruning;
mod saved_files;

pub use genomes::genome;
