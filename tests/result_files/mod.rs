//! Result files, as other codes write them.

#![cfg(unix)]

use crate::support::assert_close;
use crate::support::command::{Folder, Run};

const GRIDS: [usize; 3] = [8, 16, 32];
const CASE: &str = "[[layer]]\nu = 'exp(x - t)'\nbeta = 1\n[time]\nend = 1";

/// The nodes `first..=last` of N cells, with an error of 1/N². The first is a ghost unless it is 0.
fn piece(n: usize, [first, last]: [usize; 2], time: f64) -> String {
    let each = |cell: &dyn Fn(f64, bool) -> String| {
        (first..=last)
            .map(|i| cell(i as f64 / n as f64, i == first && i > 0))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let u = |x: f64| (x - time).exp() + 1.0 / (n * n) as f64;
    format!(
        r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="{}">
        <Points><DataArray type="Float64" NumberOfComponents="3">{}</DataArray></Points>
        <PointData><DataArray type="Float64" Name="f">{}</DataArray>
        <DataArray type="UInt8" Name="vtkGhostType">{}</DataArray></PointData>
        </Piece></UnstructuredGrid></VTKFile>"#,
        last + 1 - first,
        each(&|x, _| format!("{x} 0 0")),
        each(&|x, is_ghost| if is_ghost { 0.0 } else { u(x) }.to_string()),
        each(&|_, is_ghost| u8::from(is_ghost).to_string()),
    )
}

/// What FEniCSx writes for `u.pvd` on two processes, in a folder for each grid.
fn series(times: &[f64]) -> Folder {
    let mut folder = Folder::new().with("case.toml", CASE);
    for n in GRIDS {
        let mut list = String::new();
        for (write, &time) in times.iter().enumerate() {
            let mut pieces = String::new();
            for (rank, nodes) in [[0, 3], [3, n]].into_iter().enumerate() {
                let name = format!("u_p{rank}_{write:06}.vtu");
                pieces += &format!(r#"<Piece Source="{name}"/>"#);
                folder = folder.with(&format!("{n}/{name}"), piece(n, nodes, time));
            }
            let name = format!("u{write:06}.pvtu");
            list += &format!(r#"<DataSet timestep="{time}" part="0" file="{name}"/>"#);
            let text = format!(
                r#"<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>{pieces}</PUnstructuredGrid></VTKFile>"#
            );
            folder = folder.with(&format!("{n}/{name}"), text);
        }
        let text =
            format!(r#"<VTKFile type="Collection"><Collection>{list}</Collection></VTKFile>"#);
        folder = folder.with(&format!("{n}/u.pvd"), text);
    }
    folder
}

/// A study of a solver that copies these files of its grid.
fn study(folder: &Folder, files: &str, suffix: &str, flags: &[&str]) -> Run {
    let solver = format!(r#"sh -c 'cp $0/{files} "$(dirname "$1")"' {{n}} {{out}}{suffix}"#);
    let usual =
        ["mms", "case.toml", "--derive-with", "chain-rule", "--grids", "8,16,32", "--no-probes"];
    folder.jumpwise(&[&usual, &["--solver", &solver][..], flags].concat())
}

#[test]
fn the_pieces_of_a_parallel_run_are_found_and_joined() {
    let folder = series(&[0.0, 0.5, 1.0]);
    for (files, suffix) in [("*", ".pvd"), ("*vtu", ".vtu")] {
        let found = study(&folder, files, suffix, &["--format", "json"]).study();
        assert_close(found["rows"][2]["error_max"].as_f64().unwrap(), 1.0 / 1024.0, 1e-9);
    }
}

#[test]
fn a_run_that_stopped_early_or_lost_a_piece_does_not_pass() {
    let early = study(&series(&[0.0, 0.5]), "*", ".pvd", &[]);
    assert_ne!(early.says("its last time is 0.5, and the problem ends at 1").code, Some(0));
    let folder = series(&[1.0]);
    std::fs::remove_file(folder.path("32/u_p1_000000.vtu")).unwrap();
    assert_ne!(study(&folder, "*", ".pvd", &[]).says("`u_p1_000000.vtu`").code, Some(0));
}

#[test]
fn a_format_that_needs_meshio_says_how_to_get_it() {
    let folder = GRIDS.iter().fold(Folder::new().with("case.toml", CASE), |folder, n| {
        folder.with(&format!("{n}/u.xdmf"), "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\"/>")
    });
    study(&folder, "*", ".xdmf", &["--python", "./no-python"])
        .exits(2)
        .says("pip install meshio h5py");
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_too_large_for_the_memory_is_refused() {
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (200000000, 2), }\n";
    let start = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()]
        .concat();
    let folder = Folder::new().with("case.toml", CASE).with("large.npy", &start);
    // The zeros take no room on the disk.
    let file = std::fs::File::options().write(true).open(folder.path("large.npy")).unwrap();
    file.set_len(start.len() as u64 + 3_200_000_000).unwrap();
    let solver = r#"--solver 'sh -c "ln -s $PWD/large.npy $1" {n} {out}.npy'"#;
    let study =
        format!("ulimit -v 2000000; \"$0\" mms case.toml --derive-with chain-rule {solver}");
    folder.shell(&study).exits(2).says("more of memory");
}
