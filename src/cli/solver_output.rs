//! A solver's result file → what a study compares with the exact u.

mod disk;

use std::path::{Path, PathBuf};

use jumpwise_mms::Model;

use crate::study::Computed;
pub(super) use crate::table::samples::OutputError;
use crate::table::samples::{self, Points, Samples, Source, Wanted};
use disk::Disk;

/// What a study takes for each point, beyond the numbers that were read.
const BYTES_TO_JUDGE: usize = 120;
/// Times are often printed with six digits.
const TIME_ROUNDING: f64 = 1e-5;

/// How to read the results of one case.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub model: &'a Model,
    /// The heading of the computed u, or the number of its column.
    pub u_column: Option<&'a str>,
    /// The interpreter that has meshio, if it is not the usual one.
    pub python: Option<&'a Path>,
}

pub(super) struct Output {
    pub computed: Computed,
}

impl Reading<'_> {
    /// Reads the file and those that it names. Without `n`, it must give its points.
    pub fn read(&self, path: &Path, n: Option<usize>) -> Result<Output, OutputError> {
        let (model, disk) = (self.model, Disk::new(self.python));
        let wanted = Wanted { dimensions: model.domain.len(), n, u_column: self.u_column };
        let samples = samples::read(&locate(path).unwrap_or_else(|| path.into()), &disk, wanted)?;
        disk.require(BYTES_TO_JUDGE * samples.values.len())?;

        let [start, end] = model.time.unwrap_or_default();
        let slack = TIME_ROUNDING * start.abs().max(end.abs());
        if let Some(time) =
            samples.time.filter(|time| model.time.is_some() && (time - end).abs() > slack)
        {
            return Err(OutputError::NotAtEnd { time, end });
        }

        let exact = |point| {
            let layers = model.layers.iter().flat_map(|layer| &layer.exact);
            layers.map(|exact| exact.u.value_at_time(point, end)).collect()
        };
        if let Some([u, other]) = samples.lookalikes.as_ref().filter(|_| samples.repeat(exact)) {
            let columns = format!("`{u}`, which repeats the exact u, and `{other}`");
            return Err(OutputError::WhichSolution { columns });
        }

        Ok(Output { computed: computed(samples) })
    }
}

fn computed(samples: Samples) -> Computed {
    let Samples { points, values, gradient, weights, coordinate_digits, value_digits, .. } =
        samples;
    let computed = match points {
        Points::Listed(coordinates) => Computed::at_points(coordinates, values),
        Points::Nodes => values.into(),
        Points::CellCentres => Computed::at_cell_centres(values),
    };
    let computed = computed
        .with_gradient(gradient.unwrap_or_default())
        .printed_with(coordinate_digits, value_digits);
    weights.into_iter().fold(computed, Computed::with_weights)
}

/// The file that holds the whole result which was written as `path`.
///
/// For `u.pvd`, FEniCS writes `u000000.pvtu` and a `u_p0_000000.vtu` for each process, and counts
/// up at each write. A piece gives its `.pvtu`, and a name that is missing gives the last of those.
pub(super) fn locate(path: &Path) -> Option<PathBuf> {
    let is_count = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    if path.exists() {
        let whole = || {
            let (name, counts) = stem?.rsplit_once("_p")?;
            let (_, write) = counts.split_once('_').filter(|(rank, _)| is_count(rank))?;
            let whole = path.with_file_name(format!("{name}{write}.pvtu"));
            (path.extension()? == "vtu" && whole.is_file()).then_some(whole)
        };
        return whole().or_else(|| Some(path.into()));
    }
    let lists = ["pvd", "pvtu"].map(|suffix| path.with_extension(suffix));
    lists.into_iter().find(|list| list.is_file()).or_else(|| {
        let rank = |name: &str| {
            let (write, suffix) = name.strip_prefix(stem?)?.split_once('.')?;
            let fits = write.len() == 6 && is_count(write) && ["vtu", "pvtu"].contains(&suffix);
            fits.then(|| (write.to_owned(), suffix == "pvtu"))
        };
        let names =
            path.with_file_name(".").read_dir().ok()?.flatten().map(|file| file.file_name());
        let last = names.filter_map(|name| Some((rank(name.to_str()?)?, name))).max()?;
        Some(path.with_file_name(last.1))
    })
}
