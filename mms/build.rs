//! Rebuilds the catalogue when a case file is added, changed or removed.

fn main() {
    println!("cargo::rerun-if-changed=cases");
}
