//! The HTML page, and the pictures of curved problems.

use std::f64::consts::PI;

use roxmltree::Document;

use crate::support::command::{Folder, Run, repository};

fn page(arguments: &[&str]) -> String {
    let folder = Folder::new();
    folder.jumpwise(&[&["mms", "--out", "page.html"], arguments].concat());
    folder.read("page.html")
}

#[test]
fn the_page_leads_with_the_verdict_the_diagnosis_and_a_plot_of_each_norm() {
    let page = page(&["--scheme", "classical", "--norm", "max", "--norm", "l2", "--norm", "h1"]);
    let parts = [
        "class=\"verdict fail\"",
        "The error comes from interface 1",
        "<figure>",
        "<h3>Each norm",
        "<h3>Not tested",
        "<table>",
        "extra grids</summary>",
        "<h3>Problem",
    ];
    let places = parts.map(|part| page.find(part).unwrap_or_else(|| panic!("no {part}")));
    assert!(places.is_sorted(), "{places:?}");
    assert_eq!(page[..places[3]].matches("<figure>").count(), 3);
}

#[test]
fn grids_that_are_set_aside_are_marked() {
    // Eight cells cannot follow ten waves.
    let page =
        page(&["--u-left", "sin(60x)", "--u-right", "cos(60x)", "--grids", "8,512,1024,2048"]);
    let marked: Vec<&str> =
        page.lines().filter(|line| line.contains("set aside: too coarse")).collect();
    assert!(matches!(marked[..], [row] if row.starts_with("<tr><td>8</td>")), "{marked:?}");
    assert!(page.contains("\nset aside\n"), "the plot's legend names them");
}

#[test]
fn plots_that_mean_nothing_are_left_out() {
    let exact =
        page(&["--u-left", "1 + x", "--u-right", "2x", "--beta-left", "1", "--beta-right", "3"]);
    assert_eq!(exact.matches("<figure>").count(), 1);
    assert!(exact.contains("Computed against exact u") && !exact.contains("set aside"));
    assert!(!page(&["--solver", "false {n} {out}"]).contains("<figure>"));
    let curved = page(&["leveque-li-3", "--grids", "16,32,64", "--no-probes"]);
    assert!(curved.matches("<figure>").count() == 3 && !curved.contains("phase"));
}

#[test]
fn the_maths_is_well_formed() {
    let page = page(&["three-slabs"]) + page(&["flower", "--grids", "32", "--no-probes"]).as_str();
    assert!(page.contains("<mo>&lt;</mo>"));
    for rest in page.split("<math").skip(1) {
        let maths = format!("<math{}</math>", rest.split("</math>").next().unwrap());
        Document::parse(&maths.replace("&nbsp;", " "))
            .unwrap_or_else(|error| panic!("{error} in {maths}"));
    }
}

/// The corners of each polygon of a path that has only M, H and V.
fn polygons(path: &str) -> Vec<Vec<[f64; 2]>> {
    let polygon = |text: &str| {
        let numbers: Vec<f64> = text.split([' ', 'H', 'V']).map(|it| it.parse().unwrap()).collect();
        match numbers[..] {
            [left, bottom, right, top, _] => {
                vec![[left, bottom], [right, bottom], [right, top], [left, top]]
            }
            _ => numbers.as_chunks().0.to_vec(),
        }
    };
    path.split('M').skip(1).map(polygon).collect()
}

fn area(corners: &[[f64; 2]]) -> f64 {
    let pairs = corners.iter().zip(corners.iter().cycle().skip(1));
    0.5 * pairs.map(|(one, next)| one[0] * next[1] - one[1] * next[0]).sum::<f64>().abs()
}

/// In the first heat map: the area of each shade from the lowest, and the length of the interfaces,
/// both for a map of side 1.
fn measure(svg: &str) -> (Vec<f64>, f64) {
    let document = Document::parse(svg).unwrap();
    let named =
        |class| document.descendants().find(|node| node.attribute("class") == Some(class)).unwrap();
    let shades = named("tiles").children().filter_map(|node| node.attribute("d"));
    let areas: Vec<f64> =
        shades.map(|path| polygons(path).iter().map(|it| area(it)).sum()).collect();
    let cuts = polygons(named("interfaces").attribute("d").unwrap());
    let length: f64 =
        cuts.iter().map(|cut| (cut[0][0] - cut[1][0]).hypot(cut[0][1] - cut[1][1])).sum();
    let whole: f64 = areas.iter().sum();
    (areas.iter().map(|area| area / whole).collect(), length / whole.sqrt())
}

#[test]
fn a_curve_is_drawn_and_the_colours_jump_on_it() {
    // u is 1 within a radius of 0.6 and 0 beyond. A box is sliced near its middle, at the node z = 1/8.
    for (level_set, radius) in
        [("x^2+y^2-0.36", 0.6), ("x^2+y^2+z^2-0.36", (0.36_f64 - 1.0 / 64.0).sqrt())]
    {
        let folder = Folder::new();
        let case =
            ["--level-set", level_set, "--domain", "-1,1", "--u-left", "1", "--u-right", "0"];
        let data =
            folder.jumpwise(&[&["derive", "--to", "toml"], &case[..]].concat()).exits(0).stdout;
        let folder = folder.with("data.toml", data);
        folder.jumpwise(&["solve", "data.toml", "--n", "16", "--out", "u.svg"]).exits(0);
        let flags = ["--grids", "16", "--no-probes", "--out", "u.html"];
        folder.jumpwise(&[&["mms"], &case[..], &flags].concat());
        let page = folder.read("u.html");
        let figure = page.split("<figure>").find(|figure| figure.contains("\"tiles\"")).unwrap();
        for svg in [&folder.read("u.svg"), figure.split("<figcaption>").next().unwrap()] {
            let (areas, length) = measure(svg);
            assert_eq!(areas.len(), 2, "no shade lies between the two");
            assert!((areas[1] / (PI * radius * radius / 4.0) - 1.0).abs() < 0.01, "{areas:?}");
            assert!((length / (PI * radius) - 1.0).abs() < 0.02, "{length}");
        }
    }
}

/// Files of u = exp(x + y) with an error of h², at the nodes of three grids that `keeps` keeps.
fn results(keeps: fn(f64, f64) -> bool) -> Folder {
    [16, 32, 64].into_iter().fold(Folder::new(), |folder, n| {
        let h = 2.0 / f64::from(n);
        let ticks = || (0..=n).map(move |i| f64::from(i) * h - 1.0);
        let nodes =
            ticks().flat_map(|x| ticks().map(move |y| (x, y))).filter(|&(x, y)| keeps(x, y));
        let row = |(x, y): (f64, f64)| {
            format!("{x:.16e} {y:.16e} {:e}\n", (x + y).exp() + h * h * (x + 2.0).sin())
        };
        folder.with(&format!("{n}.txt"), nodes.map(row).collect::<String>())
    })
}

fn judge(folder: Folder, case: &str, flags: &[&str]) -> (Folder, Run) {
    let folder = folder.with("case.toml", case);
    let study = ["mms", "case.toml", "--derive-with", "chain-rule", "--out", "page.html"];
    let run =
        folder.jumpwise(&[&study, flags, &["--results", "16.txt", "32.txt", "64.txt"]].concat());
    (folder, run.exits(0))
}

#[test]
fn a_map_covers_the_domain_and_no_more() {
    // Of the square's area, the L has 3/4 and the disc π/4. With no formula, each point colours its cell.
    let (l, disc): (fn(_, _) -> _, fn(_, _) -> _) =
        (|x, y| x <= 0.0 || y <= 0.0, |x, y| x * x + y * y <= 1.0);
    for (keeps, within, flags, share, leeway) in [
        (l, ", within = 'min(x, y)'", &[][..], 0.75, 0.005),
        (disc, ", within = 'r - 1'", &[], PI / 4.0, 0.005),
        (l, "", &["--any-shape"], 0.75, 0.04),
    ] {
        let case = format!(
            "domain = {{ x = [-1, 1], y = [-1, 1]{within} }}\n[[layer]]\nu = 'exp(x + y)'\nbeta = 1"
        );
        let page = judge(results(keeps), &case, flags).0.read("page.html");
        let figure = page.split("<figure>").find(|figure| figure.contains("\"tiles\"")).unwrap();
        let (svg, caption) = figure.split_once("<figcaption>").unwrap();
        let document = Document::parse(svg).unwrap();
        let tiles = document.descendants().find(|node| node.attribute("class") == Some("tiles"));
        let paths = tiles.unwrap().children().filter_map(|node| node.attribute("d"));
        let tiles: Vec<Vec<[f64; 2]>> = paths.flat_map(polygons).collect();
        let across = || tiles.iter().flatten().map(|corner| corner[0]);
        let side = across().fold(0.0, f64::max) - across().fold(f64::MAX, f64::min);
        let covered = tiles.iter().map(|tile| area(tile)).sum::<f64>() / (side * side);
        assert!((covered - share).abs() < leeway, "{within}: {covered}");
        assert!(caption.contains(" points.") && !caption.contains("cells"), "{caption}");
    }
}

#[test]
fn every_format_has_the_meshes_the_coefficients_and_what_was_not_checked() {
    let case = "domain = { x = [-1, 1], y = [-1, 1], within = 'min(x, y)' }\n[[layer]]\n\
                u = 'exp(x + y)'\nbeta = [[2, 1], [1, '3 + u']]\nvelocity = ['y', 5]";
    let files =
        ["r.json", "r.csv", "r.parquet", "r.xml", "r.md"].map(|name| ["--out", name]).concat();
    let (folder, run) = judge(results(|x, y| x <= 0.0 || y <= 0.0), case, &files);
    // 65² nodes less 32², in cells of 1/32.
    let texts = ["r.csv", "r.xml", "r.md", "page.html"].map(|name| folder.read(name));
    for text in texts.iter().chain([&run.stdout]) {
        let phrases = ["Not checked: blind spots (our solver does not take", "3201", "64.txt"];
        assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
    }
    let study = &folder.read("r.json").parse::<serde_json::Value>().unwrap()["studies"][0];
    assert!((32.0 * study["rows"][2]["h"].as_f64().unwrap() - 1.0).abs() < 0.01, "{study}");
    let layer = &study["problem"]["layers"][0];
    assert!(layer["beta"].is_null() && layer["beta_yy"] == "3 + u" && layer["velocity_x"] == "y");
    assert_eq!(study["problem"]["within"], "min(x, y)");
    for file in ["r.csv", "r.parquet"] {
        assert_eq!(&folder.jumpwise(&["order", file, "--format", "json"]).exits(0).study(), study);
    }
}

#[test]
fn a_study_in_time_gives_its_plots_time_and_its_order_in_time() {
    let folder = Folder::new();
    let case = ["mms", "--u-left", "sin(x - t)", "--u-right", "cos(x + t)", "--end-time", "0.75"];
    let flags = [
        "--grids",
        "16,32,64",
        "--derive-with",
        "chain-rule",
        "--format",
        "csv",
        "--out",
        "page.html",
    ];
    let printed = folder.jumpwise(&[&case[..], &flags].concat()).exits(0).stdout;
    assert!(folder.read("page.html").contains("u on 64 cells, at t = 0.75"));
    let [header, row] = [0, 1].map(|line| printed.lines().nth(line).unwrap().split(','));
    let (_, order) = header.zip(row).find(|cell| cell.0 == "order_time").unwrap();
    assert!((order.parse::<f64>().unwrap() - 2.0).abs() < 0.2, "{printed}");
}

#[test]
fn the_readmes_picture_is_what_its_command_draws() {
    let data = Folder::new().jumpwise(&["derive", "flower", "--to", "toml"]).exits(0).stdout;
    let folder = Folder::new().with("flower.toml", data);
    folder.jumpwise(&["solve", "flower.toml", "--n", "48", "--out", "curved.svg"]).exits(0);
    let kept = std::fs::read_to_string(repository("docs/curved.svg")).unwrap();
    let [(fresh, fresh_length), (kept, length)] =
        [folder.read("curved.svg"), kept].map(|svg| measure(&svg));
    assert!(fresh.len() == kept.len() && (fresh_length - length).abs() < 1e-3);
    assert!(fresh.iter().zip(kept).all(|(one, other)| (one - other).abs() < 1e-3));
}
