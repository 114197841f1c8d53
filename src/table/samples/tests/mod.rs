mod in_memory;

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use quickcheck::{Gen, QuickCheck};

use super::{Points, Samples, Wanted};
use in_memory::InMemory;

fn choose(
    bytes: impl AsRef<[u8]>,
    dimensions: usize,
    u_column: Option<&str>,
) -> Result<Samples, String> {
    let wanted = Wanted { dimensions, n: Some(2), u_column };
    let files = InMemory(&[("out", bytes.as_ref())]);
    super::read("out".as_ref(), &files, wanted).map_err(|error| error.to_string())
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>, dimensions: usize) -> Samples {
    choose(&bytes, dimensions, None)
        .unwrap_or_else(|error| panic!("{}: {error}", String::from_utf8_lossy(bytes.as_ref())))
}

/// The points (1, 2) and (4, 5) with the values 3 and 6.
#[track_caller]
fn assert_two_points(samples: Samples) {
    assert_eq!(samples.points, Points::Listed(vec![vec![1.0, 4.0], vec![2.0, 5.0]]));
    assert_eq!(samples.values, [3.0, 6.0]);
}

#[test]
fn rows_keep_their_order_and_digits_are_counted() {
    let samples = read("0.50 1.2345\n0.50 -2\n0.125 3.0E-01\n", 1);
    assert_eq!(samples.points, Points::Listed(vec![vec![0.5, 0.5, 0.125]]));
    assert_eq!(samples.values, [1.2345, -2.0, 0.3]);
    for (format, text, digits) in [
        ("mixed", "0.50 1.2345\n0.125 -2", (3, 5)),
        ("1PE10.3", " 0.000E+00 1.000E+00\n 3.333E-01-2.500E-03", (4, 4)),
        ("%.6g", "0 300\n0.333333 312.346\n1 1.5e-05", (6, 6)),
        ("%.6f", "0.000000 0.000123\n0.333333 312.345678", (6, 9)),
        ("single precision", "0 1\n0.3333333432674408 0.12345678901234567", (7, 17)),
    ] {
        let samples = read(text, 1);
        assert_eq!((samples.coordinate_digits, samples.value_digits), digits, "{format}");
    }
}

#[test]
fn text_is_read_as_tools_write_it() {
    for text in [
        "1 2 3\n\n4 5 6",
        "x,y,u,flux\n1,2,3,nan\n4,5,6,",
        "u,y,x\n3,2,1\n6,5,4",
        "# y x T\n2 1 3\n5 4 6",
        "i,X [m],Y [m],u_exact,U\n0,1,2,9,3\n1,4,5,9,6",
        "solving on 2 by 2 cells\na b c\n1 2 3\n4 5 6\nconverged in 12 iterations",
        "T,id,x,y,z\n3,0,1,2,0\n6,1,4,5,0",
        "# x y z T\n1 2 0.05 3\n4 5 0.05 6",
        "1 2 0.05 3\n4 5 0.05 6",
        "t x y phi exact error\n1 1 2 3 9 -6\n1 4 5 6 9 -3",
        ",x,y,c\n0,1,2,3\n1,4,5,6",
        "\"T\",\"vtkValidPointMask\",\"arc_length\",\"Points:0\",\"Points:1\",\"Points:2\"\n3,1,0,1,2,0\n6,1,4,4,5,0",
        "Point ID,Points_0,Points_1,Points_2,T\n0,1,2,0,3\n1,4,5,0,6",
        "TITLE = \"a, b\"\nVARIABLES = \"X\", \"Y\", \"T\"\nZONE T=\"I=9\", I=2, F=POINT\n1 2 3\n4 5 6",
        "variables=x,y,u\nzone i=1\n1 2 3\nzone i=1\n4 5 6\n",
        "VARIABLES = x y u\n1 2 3\n4 5 6\ndone",
        "Points_0,Points_1,Points_2,Points_Magnitude,T\n1,2,0,2.2,3\n4,5,0,6.4,6",
        "nodenumber, x-coordinate, y-coordinate, temperature\n1,1,2,3\n2,4,5,6",
        "TITLE=\"VARIABLES = a\" VARIABLES = x y u ZONE I=2\n1 2 3\n4 5 6",
        "VARIABLES = x y u\nTEXT X=5, Y=9, T=\"a\"\nGEOMETRY T=CIRCLE\n0.5\nZONE NODES=2, I=2\n1 2 3\n4 5 6",
        "VARIABLES = x y u\nZONE I=2 J=1 F=FEPOINT\n1 2 3\n4 5 6\n1 2",
        "VARIABLES = x y z u\nZONE I=2 F=BLOCK\n1 4 2 5\n2*0.5 3 6",
        "VARIABLES = x y id k u\nZONE PASSIVEVARLIST=[3,4] I=2\n1 2 3\n4 5 6",
        "VARIABLES = x y u\nZONE T=\"time = 0\"\n1 2 0\n4 5 0\nZONE T=\"time = 1e-1 s\"\n1 2 3\n4 5 6",
        "VARIABLES = x y u\nZONE I=2 SOLUTIONTIME=0\n1 2 0\n4 5 0\nZONE I=2 SOLUTIONTIME=1 D=(1,2)\n3\n6",
        "VARIABLES = x y u\nZONE N=3 E=2 SOLUTIONTIME=0 VARLOCATION=([3]=CELLCENTERED)\n0 2 6 1 3 7 0 0\n1 2 2 3\n\
         ZONE N=3 E=2 SOLUTIONTIME=1 VARLOCATION=([3]=CELLCENTERED)\nVARSHARELIST=([1-2]=1) CONNECTIVITYSHAREZONE=1\n3 6",
        "VARIABLES = \"X\"\n\"Y\"\n\"U [K]\"\nZONE I=2, J=1\n DATAPACKING=BLOCK\n DT=(DOUBLE DOUBLE DOUBLE)\n1 4 2\n5 3 6",
        "VARIABLES = x y u\nZONE N=2, E=1, F=FEPOINT, ET=LINESEG\n1 2 3\n4 5 6\n1 2",
        "VARIABLES = x y u\nZONE J=2 I=3 VARLOCATION=([3]=CELLCENTERED)\n0 2 6 0 2 6\n0 2 6 2 4 8\n3 6",
        "VARIABLES = x y u\nZONE N=3 E=2 VARLOCATION=(NODAL,NODAL,CELLCENTERED)\n0 2 6\n1 3 7\n3 6\n1 2\n2 3",
        "VARIABLES = x y u id p\nZONE I=2 VARLOCATION=([1-3]=NODAL, [4-5]=CELLCENTERED)\n1 4 2 5 3 6 9 9",
        "VARIABLES = x y u\nZONE SOLUTIONTIME=0\n1 2 0\n4 5 0\nZONE SOLUTIONTIME=1\n1 2 3\nZONE SOLUTIONTIME=1\n4 5 6",
    ] {
        assert_two_points(read(text, 2));
    }
}

#[test]
fn the_flag_chooses_the_column() {
    for (text, name) in [
        ("x y u uh\n1 2 9 3\n4 5 9 6", "uh"),
        ("x y u U\n1 2 9 3\n4 5 9 6", "U"),
        ("x y p T\n1 2 9 3\n4 5 9 6", "t"),
        ("1 2 3 9\n4 5 6 8", "3"),
    ] {
        assert!(choose(text, 2, None).unwrap_err().contains("--u-column"), "{text}");
        assert_two_points(choose(text, 2, Some(name)).unwrap());
    }
    assert!(choose("x u\n0 1\n1 2", 1, Some("x")).unwrap_err().contains("names a coordinate"));
    assert!(choose("x u\n0 1\n1 2", 1, Some("T")).unwrap_err().contains("one of `x`, `u`"));
}

#[test]
fn a_gradient_and_weights_come_along() {
    let samples = read("weight x y T dT_dy dT_dx\n.1 1 2 3 7 8\n.2 4 5 6 9 10", 2);
    assert_eq!(samples.gradient, Some(vec![vec![8.0, 10.0], vec![7.0, 9.0]]));
    assert_eq!(samples.weights, Some(vec![0.1, 0.2]));
    assert_two_points(samples);
    let paraview = read("x,y,T,Gradients:0,Gradients:1\n1,2,3,7,8\n4,5,6,9,10", 2);
    assert_eq!(paraview.gradient, Some(vec![vec![7.0, 9.0], vec![8.0, 10.0]]));
    assert_eq!(read("x y u du_dx\n1 2 3 7\n4 5 6 8", 2).gradient, None);
}

#[test]
fn bad_text_is_refused_with_its_place() {
    for (text, dimensions, expected) in [
        ("", 1, "it is empty"),
        ("x,u\n0,1\n1,NaN", 1, "line 3, column `u`: `NaN` is not finite"),
        ("0 *******\n1 2", 1, "line 1, column 2: `*******` is not finite"),
        ("0 1\n1e999 2", 1, "line 2, column 1"),
        ("0 1 2\n1 2 3", 1, "3 columns where x and u are expected"),
        ("0 1\n1 2", 2, "2 columns where x, y and u are expected"),
        ("0 1 2\n1 2 3\n2 3", 2, "line 3"),
        ("x,u,flux\n0,1,2\n1,2,3", 2, "exactly one column `y`"),
        ("x,u,u\n0,1,2\n1,2,3", 1, "any of `u`, `u`"),
        ("x,u_exact\n0,1\n1,2", 1, "looks like the computed u"),
        ("0 1\nwarning: slow\n1 2", 1, "line 2"),
        ("VARIABLES=x,u\nZONE I=3\n0 1\n1 2", 1, "line 2: the zone has 4 numbers"),
        ("VARIABLES=x,u\nZONE I=2\n0 1\n1 oops", 1, "line 4: `oops`"),
        ("VARIABLES=x,u\n0 1\nwarning\n1 2", 1, "line 3: `warning`"),
        ("VARIABLES=x,u\nZONE I=2 VARSHARELIST=([1]=1)\n0 1", 1, "does not come before"),
        (
            "VARIABLES=x,u\nZONE T=\"a\"\n0 1\n1 2\nZONE T=\"b\"\n0 3\n1 4",
            1,
            "line 5: the zone has the same points",
        ),
        ("VARIABLES=x,u\nZONE I=900000000 F=BLOCK\n1800000000*1", 1, "100 million"),
        ("<?xml version=\"1.0\"?><Xdmf>", 1, "XDMF, which needs meshio"),
        ("VARIABLES=x,u\nZONE N=2 E=1 VARLOCATION=([2]=CELLCENTERED)\n0 1 2\n1 3", 1, "its points"),
        ("# vtk DataFile Version 3.0\n", 1, "legacy VTK"),
    ] {
        let message = choose(text, dimensions, None).expect_err(text);
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn npy(descr: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': {descr}, 'fortran_order': {fortran_order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

#[test]
fn an_npy_array_is_placed_by_its_shape() {
    let rows: Vec<f64> = (1..=8).map(f64::from).collect();
    let columns = [1.0, 3.0, 5.0, 7.0, 2.0, 4.0, 6.0, 8.0];
    let big_singles: Vec<u8> = rows.iter().flat_map(|&v| (v as f32).to_be_bytes()).collect();
    let padded: Vec<u8> = rows.chunks(2).flat_map(|row| doubles(&[0.0, row[0], row[1]])).collect();
    for file in [
        npy("'<f8'", "False", "(4, 2)", &doubles(&rows)),
        npy("'<f8'", "True", "(4, 2)", &doubles(&columns)),
        npy("'<f8'", "False", "(2, 4)", &doubles(&columns)),
        npy("'<f8'", "True", "(2, 4)", &doubles(&rows)),
        npy("'>f4'", "False", "(4, 2)", &big_singles),
        npy("[('on', '|b1'), ('', '|V7'), ('x', '<f8'), ('u', '<f8')]", "False", "(4,)", &padded),
        npy("[('x', '<f8'), ('T', '<f8')]", "False", "(4,)", &doubles(&rows)),
    ] {
        let samples = read(file, 1);
        assert_eq!(samples.points, Points::Listed(vec![vec![1.0, 3.0, 5.0, 7.0]]));
        assert_eq!(samples.values, [2.0, 4.0, 6.0, 8.0]);
    }
    let nodes = read(npy("'<f8'", "False", "(3,)", &doubles(&rows[..3])), 1);
    assert_eq!((nodes.points, nodes.values), (Points::Nodes, vec![1.0, 2.0, 3.0]));
    // In NumPy's own order z varies fastest.
    let cells = read(npy("'<f8'", "False", "(2, 2, 2)", &doubles(&rows)), 3);
    assert_eq!(cells.points, Points::CellCentres);
    assert_eq!(cells.values, [1.0, 5.0, 3.0, 7.0, 2.0, 6.0, 4.0, 8.0]);
}

#[test]
fn a_bad_npy_file_is_refused_at_once() {
    let nested = format!("{}{}", "[".repeat(50), "]".repeat(50));
    for (file, expected) in [
        (npy("'<f8'", "False", "(400000000, 2)", &[0; 8]), "8 bytes of data"),
        (npy("'<f8'", "False", "(9999999999, 9999999999)", &[]), "2³²"),
        (npy(&nested, "False", "(1,)", &[]), "damaged"),
        (npy("'|O'", "False", "(1,)", &[0; 8]), "save float64"),
        (npy("'<f8'", "False", "(5,)", &[0; 40]), "the shape [3] at the nodes"),
        (npy("'<f8'", "False", "(3,)", &doubles(&[0.0, f64::NAN, 0.0])), "NaN at point 2"),
    ] {
        let message = choose(file, 1, None).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

fn vtu(root: &str, points: &str, data: &str, appended: &[u8]) -> Vec<u8> {
    let xml = format!(
        r#"<?xml version="1.0"?><VTKFile type="UnstructuredGrid" {root}><UnstructuredGrid>
        <Piece NumberOfPoints="2" NumberOfCells="1">
        <Points><DataArray type="Float64" NumberOfComponents="3" {points}</Points>
        <Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1</DataArray>
        <DataArray type="Int32" Name="offsets" format="ascii">2</DataArray></Cells>
        {data}</Piece></UnstructuredGrid>"#
    );
    [xml.as_bytes(), appended, b"</VTKFile>"].concat()
}

const ASCII_POINTS: &str = r#"format="ascii">1 2 0 4 5 0</DataArray>"#;

/// The header and the body of a binary array, compressed in blocks of 16 bytes or not at all.
fn stored(values: &[f64], compressed: bool) -> [Vec<u8>; 2] {
    let bytes = doubles(values);
    let sizes = |sizes: Vec<usize>| sizes.iter().flat_map(|&s| (s as u32).to_le_bytes()).collect();
    if !compressed {
        return [sizes(vec![bytes.len()]), bytes];
    }
    let pack = |block: &[u8]| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        encoder.write_all(block).unwrap();
        encoder.finish().unwrap()
    };
    let blocks: Vec<Vec<u8>> = bytes.chunks(16).map(pack).collect();
    let header = [blocks.len(), 16, 0].into_iter().chain(blocks.iter().map(Vec::len));
    [sizes(header.collect()), blocks.concat()]
}

/// Two points in each way that VTK can store them.
fn vtu_files() -> Vec<Vec<u8>> {
    let field =
        |rest: &str| format!(r#"<PointData><DataArray type="Float64" Name="T" {rest}</PointData>"#);
    let mut files = vec![vtu("", ASCII_POINTS, &field(r#"format="ascii">3 6</DataArray>"#), b"")];
    for compressed in [false, true] {
        let root = if compressed { r#"compressor="vtkZLibDataCompressor""# } else { "" };
        let arrays =
            [&[1.0, 2.0, 0.0, 4.0, 5.0, 0.0][..], &[3.0, 6.0]].map(|a| stored(a, compressed));
        let together = arrays.clone().map(|parts| STANDARD.encode(parts.concat()));
        let apart = arrays.clone().map(|parts| parts.map(|part| STANDARD.encode(part)).concat());
        for texts in [&together, &apart] {
            let [points, u] =
                texts.each_ref().map(|text| format!("format=\"binary\">\n {text}\n</DataArray>"));
            files.push(vtu(root, &points, &field(&u), b""));
        }
        let raw = arrays.map(|parts| parts.concat());
        for (encoding, [points, u]) in [("raw", raw), ("base64", apart.map(String::into_bytes))] {
            let at = |offset: usize| format!(r#"format="appended" offset="{offset}"/>"#);
            let start = format!("<AppendedData encoding=\"{encoding}\">\n _");
            let appended = [start.as_bytes(), &points, &u, b"\n</AppendedData>"].concat();
            files.push(vtu(root, &at(0), &field(&at(points.len())), &appended));
        }
    }
    // Nothing is packed in ASCII, whatever the root says.
    let lz4 = r#"compressor="vtkLZ4DataCompressor""#;
    files.push(vtu(lz4, ASCII_POINTS, &field(r#"format="ascii">3 6</DataArray>"#), b""));
    // The doubles 3 and 6: as 16 literals of LZ4, and as Python's `lzma` packs them.
    let xz = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+Wj4AAPAAxdAABpgGKL4SJuo65kAABv0TnVAAEkEOlE2cyQQpkNAQAAAAABWVo=";
    for (root, block) in [
        (lz4, [vec![0xf0, 1], doubles(&[3.0, 6.0])].concat()),
        (r#"compressor="vtkLZMADataCompressor""#, STANDARD.decode(xz).unwrap()),
    ] {
        let sizes = [1, 16, 16, block.len() as u32].map(u32::to_le_bytes).concat();
        let text = STANDARD.encode([sizes, block].concat());
        files.push(vtu(
            root,
            ASCII_POINTS,
            &field(&format!("format=\"binary\">{text}</DataArray>")),
            b"",
        ));
    }
    files
}

#[test]
fn a_vtu_file_is_read_in_every_encoding() {
    vtu_files().into_iter().for_each(|file| assert_two_points(read(file, 2)));
    let in_utf16: Vec<u8> = vtu_files()[0].iter().flat_map(|&byte| [byte, 0]).collect();
    assert_two_points(read(in_utf16, 2));
}

#[test]
fn cell_data_stand_at_the_centres() {
    let array =
        |kind, name, text| format!(r#"<DataArray type="{kind}" Name="{name}">{text}</DataArray>"#);
    let cells = format!(
        "<CellData>{}{}</CellData>",
        array("Int32", "zone", "1"),
        array("Float64", "T", "7")
    );
    let samples = read(vtu("", ASCII_POINTS, &cells, b""), 2);
    assert_eq!(samples.points, Points::Listed(vec![vec![2.5], vec![3.5]]));
    assert_eq!(samples.values, [7.0]);

    let both = format!("{cells}<PointData>{}</PointData>", array("Float64", "T", "3 6"));
    let both = vtu("", ASCII_POINTS, &both, b"");
    assert!(choose(&both, 2, None).unwrap_err().contains("any of `cell:T`, `T`"));
    assert_eq!(choose(&both, 2, Some("cell:T")).unwrap().values, [7.0]);
    assert_two_points(choose(&both, 2, Some("T")).unwrap());
}

/// A piece whose points lie at (x, x + 1), with a field of each name and its ghosts' marks.
fn piece(x: &[f64], name: &str, values: &str, ghosts: &str) -> String {
    let points: String = x.iter().map(|x| format!("{x} {} 0 ", x + 1.0)).collect();
    format!(
        r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="{}">
        <Points><DataArray type="Float64" NumberOfComponents="3">{points}</DataArray></Points>
        <PointData><DataArray type="Float64" Name="{name}">{values}</DataArray>
        <DataArray type="UInt8" Name="vtkGhostType">{ghosts}</DataArray></PointData>
        </Piece></UnstructuredGrid></VTKFile>"#,
        x.len()
    )
}

/// Reads a `.pvd` of these times, parts and files.
fn series(entries: &[(f64, u8, &str)]) -> Result<Samples, String> {
    let entry = |(time, part, file): &(f64, u8, &str)| {
        format!(r#"<DataSet timestep="{time}" part="{part}" file="{file}"/>"#)
    };
    let entries: String = entries.iter().map(entry).collect();
    let pvd = format!(r#"<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>"#);
    let pvtu = r#"<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="a.vtu"/>
        <Piece Source="none.vtu"/><Piece Source="b.vtu"/></PUnstructuredGrid></VTKFile>"#;
    let texts = [
        ("run/u.pvd", pvd),
        ("run/in/u.pvtu", pvtu.into()),
        ("run/in/a.vtu", piece(&[1.0, 4.0], "u", "3 nan", "0 1")),
        ("run/in/none.vtu", piece(&[], "u", "", "")),
        ("run/in/b.vtu", piece(&[1.0, 4.0], "u", "99 6", "1 0")),
        ("run/exact.vtu", piece(&[1.0, 4.0], "u_exact", "9 9", "0 0")),
    ];
    let files = texts.each_ref().map(|(name, text)| (*name, text.as_bytes()));
    let wanted = Wanted { dimensions: 2, n: None, u_column: None };
    super::read("run/u.pvd".as_ref(), &InMemory(&files), wanted).map_err(|error| error.to_string())
}

#[test]
fn a_series_gives_its_last_time_with_its_pieces_joined_and_no_ghosts() {
    let samples =
        series(&[(1.0, 0, "in/u.pvtu"), (0.0, 0, "gone.vtu"), (0.5, 0, "gone.vtu")]).unwrap();
    assert_eq!(samples.time, Some(1.0));
    assert_two_points(samples);
    assert_two_points(series(&[(1.0, 0, "in/a.vtu"), (1.0, 1, "in/b.vtu")]).unwrap());
    assert_two_points(series(&[(1.0, 0, "in/u.pvtu"), (1.0, 0, "exact.vtu")]).unwrap());
    for (entries, expected) in [
        (&[(0.0, 0, "in/a.vtu"), (1.0, 0, "gone.vtu")][..], "`gone.vtu`: it does not exist"),
        (&[(1.0, 0, "in/a.vtu"), (1.0, 0, "in/b.vtu")], "several fields `u`"),
        (&[(1.0, 0, "in/a.vtu"), (1.0, 1, "exact.vtu")], "a piece lacks `u`"),
        (&[(1.0, 0, "u.pvd")], "itself a list"),
        (&[], "no points"),
    ] {
        let message = series(entries).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn ghost_cells_and_the_cells_of_a_boundary_are_left_out() {
    let file = r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="3" NumberOfCells="3">
        <Points><DataArray type="Float64" NumberOfComponents="3">0 0 0 3 0 0 0 6 0</DataArray></Points>
        <Cells><DataArray type="Int32" Name="connectivity">0 1 2 0 1 2 0 1</DataArray>
        <DataArray type="Int32" Name="offsets">3 6 8</DataArray>
        <DataArray type="UInt8" Name="types">5 5 3</DataArray></Cells>
        <CellData><DataArray type="Float64" Name="u">9 3 9</DataArray>
        <DataArray type="UInt8" Name="vtkGhostType">1 16 0</DataArray></CellData>
        </Piece></UnstructuredGrid></VTKFile>"#;
    let samples = read(file, 2);
    assert_eq!(
        (samples.points, samples.values),
        (Points::Listed(vec![vec![1.0], vec![2.0]]), vec![3.0])
    );
}

#[test]
fn a_bad_vtu_file_is_refused_at_once() {
    let good = String::from_utf8(vtu_files().remove(0)).unwrap();
    for (old, new, expected) in [
        ("Points=\"2\"", "Points=\"3\"", "`Points` does not have the 9 numbers"),
        ("Points=\"2\"", "Points=\"40000000\"", "100 million"),
        (">3 6<", ">3 nan<", "`T` is NaN at point 2"),
        ("=\"UnstructuredGrid\"", "=\"ImageData\"", "ImageData"),
        ("Points=\"2\"", "Points=\"33000000\"", "100 million"),
        ("</Points>", "", "XML is damaged"),
    ] {
        let message = choose(good.replace(old, new), 2, None).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn no_damage_makes_a_reader_panic_or_break_its_promises() {
    fn holds(pick: usize, edits: Vec<(u16, u8)>) -> bool {
        static FILES: std::sync::LazyLock<Vec<Vec<u8>>> = std::sync::LazyLock::new(|| {
            let mut files = vtu_files();
            files.push(npy("[('x', '<f8'), ('u', '<i2')]", "False", "(2,)", &[1; 20]));
            files.push(npy("'<f8'", "False", "(4, 2)", &[1; 64]));
            files.push(b"VARIABLES=\"x\",u\nZONE I=2 F=BLOCK\n0 1\n2 3\nZONE\n4 5".into());
            files.push(
                b"VARIABLES=x,u\nZONE I=2 J=2 VARLOCATION=([2]=CELLCENTERED)\n0 1 0 1 5".into(),
            );
            files.push(
                b"VARIABLES=x,u\nZONE N=2 E=1 VARLOCATION=([2]=CELLCENTERED)\n0 1 5 1 2".into(),
            );
            files.push(b"x,u,weight\n0,1,2\n3,4,5".into());
            files
        });
        let mut file = FILES[pick % FILES.len()].clone();
        for (place, byte) in edits {
            let place = usize::from(place) % file.len();
            file[place] =
                if byte < 128 { byte } else { b"0129 \n=,\"(\xff"[usize::from(byte) % 11] };
        }
        choose(file, 1, None).ok().is_none_or(|Samples { points, values, .. }| {
            let fits =
                |axis: &Vec<f64>| axis.len() == values.len() && axis.iter().all(|v| v.is_finite());
            !values.is_empty()
                && fits(&values)
                && !matches!(points, Points::Listed(axes) if !axes.iter().all(fits))
        })
    }
    let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(4, 1)).tests(4000);
    check.quickcheck(holds as fn(usize, Vec<(u16, u8)>) -> bool);
}
