//! A solver's output file, as a study takes it.
