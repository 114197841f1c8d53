//! Names that have a value whatever the layers, faces, dimension and time.
//!
//! They serve templates and `mms_value`. A name is a stem, and perhaps a number. With a number that
//! the problem lacks, it means the stem alone. A term that the problem lacks has no effect.

use std::collections::BTreeMap;

use super::facts::FACES;
use super::routines::{Routine, slope_name};
use crate::model::{COMPONENTS, Coefficient, ENTRIES, Form, Home, Model};

pub(super) enum Entry<'a, F> {
    Number(f64),
    Routine(&'a Routine<F>),
}

/// A name's stem, and its number or else 0. The radius r counts as x.
pub(in crate::export) fn split_number(name: &str) -> (String, usize) {
    let numbered = name.rsplit_once('_').and_then(|(stem, last)| Some((stem, last.parse().ok()?)));
    let (stem, number) = numbered.unwrap_or((name, 0));
    let words = stem.split('_').map(|word| match word {
        "r" => "x",
        "dr" => "dx",
        word => word,
    });
    (words.collect::<Vec<_>>().join("_"), number)
}

/// The stem of every function and real constant that some problem has.
pub(in crate::export) fn stems() -> Vec<String> {
    const PLAIN: &str = "u f du_dt initial layer_at level_set interface jump flux_jump within \
                         conservative t_start t_end";
    let mut stems: Vec<String> = PLAIN.split(' ').map(Into::into).collect();
    for form in ["#_min", "#_max", "du_d#", "flux_#", "normal_#", "rim_normal_#"] {
        stems.extend(COMPONENTS.map(|axis| form.replace('#', axis)));
    }
    stems.extend(FACES.map(|face| format!("boundary_{face}")));
    for row in Coefficient::ALL {
        let parts = match row.form {
            Form::Scalar => vec![""],
            Form::Vector => COMPONENTS.into(),
            Form::ScalarOrTensor => [&[""], ENTRIES.as_flattened()].concat(),
        };
        let join = |a: &str, b: &str| format!("{a}_{b}").trim_end_matches('_').to_owned();
        for name in parts.into_iter().map(|axes| join(row.exported, axes)) {
            for site in if row.home == Home::Boundary { &FACES[..] } else { &[""] } {
                stems.extend([join(&name, site), join(&slope_name(&name), site)]);
            }
        }
    }
    stems
}

pub(super) struct Lookup<'a, F> {
    model: &'a Model,
    entries: BTreeMap<(String, usize), Entry<'a, F>>,
}

impl<'a, F> Lookup<'a, F> {
    pub(super) fn new(
        model: &'a Model,
        constants: &[(String, f64)],
        routines: &'a [Routine<F>],
    ) -> Self {
        let constants = constants.iter().map(|(name, value)| (name, Entry::Number(*value)));
        let routines = routines.iter().map(|routine| (&routine.name, Entry::Routine(routine)));
        let entries = constants.chain(routines).map(|(name, entry)| (split_number(name), entry));
        Self { model, entries: entries.collect() }
    }

    /// Where no layer has a tensor, its diagonal is the scalar.
    fn resolve(&self, stem: &str) -> String {
        let diagonal = (0..self.model.domain.len()).map(|axis| format!("_{}", ENTRIES[axis][axis]));
        let diagonal = diagonal.filter(|_| !self.model.has_tensor());
        diagonal.fold(stem.into(), |stem, axes| stem.replace(&axes, ""))
    }

    /// The numbers that the problem has for this stem.
    pub(super) fn numbered(&self, stem: &str) -> impl Iterator<Item = (usize, &Entry<'a, F>)> {
        let stem = self.resolve(stem);
        let entries = self.entries.range((stem.clone(), 1)..(stem, usize::MAX));
        entries.map(|((_, number), entry)| (*number, entry))
    }

    /// What the stem means with any other number, or with none.
    pub(super) fn otherwise(&self, stem: &str) -> Option<Entry<'a, F>> {
        let (model, stem) = (self.model, self.resolve(stem));
        match self.entries.get(&(stem.clone(), 0)) {
            Some(&Entry::Number(value)) => return Some(Entry::Number(value)),
            Some(&Entry::Routine(routine)) => return Some(Entry::Routine(routine)),
            None => {}
        }
        let [low, high] = model.domain[model.normal as usize];
        let last = model.interfaces.last().map_or(low, |interface| interface.at);
        let law = Coefficient::of(Home::Interface).find(|row| row.exported == stem);
        let is_known = model.layers.iter().all(|layer| layer.exact.is_some());
        let value = match stem.as_str() {
            // An interface that is lacking divides the last layer, and nothing jumps across it.
            "interface" => Some(last.midpoint(high)).filter(|_| !model.is_curved()),
            "level_set" | "within" => Some(-1.0),
            "beta" | "dbeta_du" if model.has_tensor() => None,
            "u" | "du_dt" | "du_dx" | "du_dy" | "du_dz" | "flux_x" | "flux_y" | "flux_z"
                if !is_known =>
            {
                None
            }
            _ => law.map_or(Some(0.0), |row| row.default),
        };
        value.map(Entry::Number)
    }
}
