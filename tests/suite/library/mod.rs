mod archive;
mod automata;
mod build;
mod checker;
mod engines;
mod formats;
mod index;
mod pangenomes;
