mod archive;
mod automata;
mod checker;
mod engines;
mod formats;
mod index;
mod pangenomes;
