//! Result files, as other codes write them.
