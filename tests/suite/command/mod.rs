mod align;
mod checks;
mod docs;
mod errors;
mod faults;
mod genomes;
mod graphs;
mod known_answers;
mod limits;
mod misreads;
mod other_tools;
mod outputs;
mod pruning;
mod records;
mod runs;
mod saved_files;
mod symbols;

pub use genomes::genome;
