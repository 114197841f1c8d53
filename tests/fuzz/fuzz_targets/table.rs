#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| jumpwise_fuzz::check_table(bytes));
