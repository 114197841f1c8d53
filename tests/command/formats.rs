//! A solver's output, as other libraries really write it.

use crate::support::assert_close;
use crate::support::command::{Folder, repository, run};

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt, h5py and netCDF4"]
fn the_files_of_numpy_meshio_and_ngsolve_give_the_error_that_was_put_in() {
    let folder = Folder::new().with("case.toml", "[[layer]]\nu = 'exp(x) sin(2y + 1)'\nbeta = 1");
    let script = repository("tests/command/formats.py");
    run(&mut folder.command("python3", &[script.to_str().unwrap(), "6", "12", "24", "48"]))
        .exits(0);
    let names = folder.names();
    let forms: Vec<_> = names
        .iter()
        .filter_map(|name| name.split_once("-48."))
        .filter(|&(_, extension)| extension != "h5")
        .collect();
    assert_eq!(forms.len(), 23);
    for (form, extension) in forms {
        println!("{form}.{extension}");
        // XDMF's numbers lie in a file beside it.
        let solver = match extension {
            "xdmf" => format!(
                "sh -c 'cp {form}-$0.h5 \"$(dirname \"$1\")\"; cp {form}-$0.xdmf \"$1\"' {{n}} {{out}}.xdmf"
            ),
            _ => format!("cp {form}-{{n}}.{extension} {{out}}.{extension}"),
        };
        let flags = ["--grids", "6,12,24,48", "--no-probes", "--format", "json"];
        let arguments = [&["mms", "case.toml", "--solver", &solver], &flags[..]].concat();
        let study = folder.jumpwise(&arguments).exits(0).study();
        let last_x = if form.contains("cells") { 1.0 - 0.5 / 48.0 } else { 1.0 };
        let error = study["rows"][3]["error_max"].as_f64().unwrap();
        assert_close(
            error,
            (1.0 + last_x) / 48.0 / 48.0,
            if form == "single" { 1e-3 } else { 1e-7 },
        );
    }
}
