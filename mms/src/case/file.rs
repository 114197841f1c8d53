//! Case file → [`Case`].

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::changes::keep_visible;
use super::document::{self, Item, TOP_KEYS};
use super::encoding::{decode_text, tidy_text};
use super::layout::unit_interval;
use super::parameters::{self, Definition};
use super::parts::{read_domain, read_faces, read_interface, read_layer, read_time, read_within};
use super::stated::{FORMAT, GEOMETRIES};
use super::study::read_study;
use super::typed::shown;
use super::{Case, Changes};
use crate::formula::{Axis, Scope, first_index};
use crate::model::Geometry;
use crate::{Error, Place};

const MOST_BYTES: usize = 10_000_000;
const MOST_LAYERS: usize = 10_000;

impl Case {
    /// Reads a case file, in any encoding that [`decode_text`] knows.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_with(path, &Changes::default())
    }

    /// As [`read`](Self::read), with changes.
    pub fn read_with(path: &Path, changes: &Changes) -> Result<Self, Error> {
        let origin = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(format!("cannot read {origin}: {error}")))?;
        check_size(&origin, bytes.len())?;
        let name = path.file_stem().map_or(origin.as_str().into(), |stem| stem.to_string_lossy());
        read_case(&name, &Place::new(&origin, decode_text(&bytes), 0..0), changes)
    }

    /// Reads the text of a case file. Errors give `name` as their origin.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Self::parse_with(name, text, &Changes::default())
    }

    /// As [`parse`](Self::parse), with changes.
    pub fn parse_with(name: &str, text: &str, changes: &Changes) -> Result<Self, Error> {
        check_size(name, text.len())?;
        read_case(name, &Place::new(name, tidy_text(text), 0..0), changes)
    }
}

fn check_size(origin: &str, bytes: usize) -> Result<(), Error> {
    if bytes > MOST_BYTES {
        return Err(Error::new(format!(
            "{origin} is larger than the limit of 10 MB for a case file"
        )));
    }
    Ok(())
}

fn read_case(name: &str, file: &Place, changes: &Changes) -> Result<Case, Error> {
    let document = document::parse(file)?;
    let root = Item::root(file, &document);
    check_format(root, &Scope::default())?;
    let (mut case, mut added) = read_tables(name, root, changes, 2)?;
    // Only the formulas may have shown that it is 3D, where a bare r has a z too.
    if case.dimensions() == 3 && case.has_level_set() {
        (case, added) = read_tables(name, root, changes, 3)?;
    }
    case.check_layout()?;
    case.check_added(&added)?;
    Ok(case)
}

/// The case, and the parameters that only `changes` define. Beside a level set, r has `polar` coordinates.
fn read_tables(
    name: &str,
    root: Item,
    changes: &Changes,
    polar: usize,
) -> Result<(Case, Vec<(String, Place)>), Error> {
    let top = root.table(&TOP_KEYS, "")?;
    let (layers, interfaces) = (top.list("layer"), top.list("interface"));
    check_counts(root, &layers, &interfaces)?;

    let geometry = top.read("geometry", |item| item.choice(&GEOMETRIES))?.unwrap_or_default();
    let (time, shape) = (top.get("time")?, top.get("domain")?);
    let formulas = ["layer", "interface", "boundary", "domain", "parameters"];
    let texts = formulas.into_iter().flat_map(|key| top.list(key)).flat_map(|item| item.texts());
    let has_key = |key| shape.is_some_and(|domain| domain.has_key(key));
    let axes = ["x", "y", "z"].into_iter().rposition(has_key).map(|last| last + 1);
    let has_level_set = has_key("within") || interfaces.iter().any(|it| it.has_key("level_set"));
    let mut scope = Scope {
        dimensions: 3,
        radial: geometry != Geometry::Cartesian,
        polar: if has_level_set { polar } else { 0 },
        time: time.is_some() || changes.end_time.is_some(),
        first_index: first_index(texts, axes),
        ..Scope::default()
    };
    let mut definitions = top.read("parameters", read_definitions)?.unwrap_or_default();
    let added = changes.define(&mut definitions)?;
    keep_visible(has_level_set, scope.time, &added)?;
    let parameters = parameters::resolve(&definitions, &scope)?;
    let values = parameters::sorted(parameters::values(&parameters));
    let formulas = parameters::formulas(&parameters);
    (scope.parameters, scope.formulas) = (&values, &formulas);
    let domain = top.read("domain", |item| read_domain(item, &scope))?.unwrap_or_default();
    if scope.radial || !domain.is_empty() {
        scope.dimensions = domain.len().max(1);
    }

    let text = |key| top.read(key, |item| item.text().map(str::to_owned));
    let axes = [("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z), ("r", Axis::X)];
    let axes = &axes[..3 + usize::from(scope.radial)];
    let normal = top.read("normal", |item| item.choice(axes))?.unwrap_or(Axis::X);
    let time = read_time(time, changes.end_time.as_deref(), &scope)?;
    let within = shape.map(|item| read_within(item, &scope)).transpose()?.flatten();
    let layers = collect(&layers, |item| read_layer(item, &scope))?;
    let interfaces = collect(&interfaces, |item| read_interface(item, normal, &scope))?;
    let (faces, rim) =
        top.read("boundary", |item| read_faces(item, within.as_ref(), &scope))?.unwrap_or_default();
    let mut case = Case {
        name: name.to_owned(),
        description: text("description")?,
        reference: text("reference")?,
        geometry,
        normal,
        domain,
        within,
        time,
        no_jumps: top.read("no_jumps", |item| item.switch())?.unwrap_or(false) || changes.no_jumps,
        curves: None,
        touching: None,
        parameters,
        layers,
        interfaces,
        faces,
        rim,
        study: top.read("study", |item| read_study(item, &scope))?.unwrap_or_default(),
    };
    case.infer_domain(unit_interval());
    if let Some(normal) = top.get("normal")? {
        case.require_axis(case.normal, "this normal", &normal.place())?;
    }
    Ok((case, added))
}

fn collect<'a, T>(
    items: &[Item<'a>],
    read: impl Fn(Item<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    items.iter().copied().map(read).collect()
}

/// It comes before all else, since a later format may have keys that this one lacks.
fn check_format(root: Item, scope: &Scope) -> Result<(), Error> {
    for item in root.entries("")?.iter().filter(|item| item.key.eq_ignore_ascii_case("format")) {
        let format = item.typed()?.constant("the format", scope)?.value();
        if format != f64::from(FORMAT) {
            let found = shown(format);
            let error = item.error(format!("this release reads case format {FORMAT}, not {found}"));
            let is_later = format > f64::from(FORMAT);
            return Err(if is_later { error.with_help("upgrade Jumpwise") } else { error });
        }
    }
    Ok(())
}

fn check_counts(root: Item, layers: &[Item], interfaces: &[Item]) -> Result<(), Error> {
    let Some(needed) = layers.len().checked_sub(1) else {
        let help = "add a [[layer]] with its `beta`, and its `u` or `f`";
        return Err(root.error("the case has no layer").with_help(help));
    };
    if let Some(excess) = layers.get(MOST_LAYERS) {
        let count = layers.len();
        return Err(excess.error(format!("the case has {count} layers, past the limit of 10,000")));
    }
    match interfaces.get(needed).or(layers.get(interfaces.len() + 1)) {
        Some(unmatched) => Err(unmatched
            .error(format!(
                "the case has {} [[layer]] and {} [[interface]] tables",
                layers.len(),
                interfaces.len()
            ))
            .with_help("one [[interface]], with its position `at`, parts each two layers")),
        None => Ok(()),
    }
}

fn read_definitions(item: Item) -> Result<Vec<Definition>, Error> {
    collect(&item.entries("[parameters], with lines such as k = 5")?, |entry| {
        let (name, name_place) = (entry.key.to_owned(), entry.key_place());
        Ok(Definition { name, name_place, value: entry.typed()? })
    })
}
