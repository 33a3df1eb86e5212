//! All the tests that span crates, as one program so that it is linked once.

mod command;
mod full_size;
mod library;
mod slurm;
mod support;
mod tools;
