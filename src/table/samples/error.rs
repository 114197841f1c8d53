//! Why a solver's output cannot be used.

use crate::table::error::TableError;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum OutputError {
    /// The one fault of the solver's numbers. All the others are of their format.
    #[error("{0}")]
    NotFinite(String),
    /// No fault of the solver: this machine lacks memory, or meshio.
    #[error("{0}")]
    Machine(String),
    #[error("it {0}")]
    File(String),
    #[error("it names `{file}`: {error}")]
    Within { file: String, error: Box<Self> },
    #[error(
        "its last time is {time}, and the problem ends at {end}; \
         write u at the end, with that time, or give a file that states no time"
    )]
    NotAtEnd { time: f64, end: f64 },
    #[error("{0}")]
    Table(String),
    #[error("it is {0}")]
    Unsupported(&'static str),
    #[error("as {format}, {cause}")]
    Malformed { format: &'static str, cause: String },
    #[error("it has no points")]
    NoPoints,
    #[error(
        "it has {found} columns where {expected} are expected; \
         write just those, add a header that names them, or give --u-column the number of u's column"
    )]
    ColumnCount { found: usize, expected: &'static str },
    #[error("the header must name exactly one column `{name}`, and has {columns}")]
    NoCoordinate { name: &'static str, columns: String },
    #[error("the computed u could be any of {columns}; name it with --u-column")]
    WhichSolution { columns: String },
    #[error("none of {columns} looks like the computed u; write it, or name it with --u-column")]
    NoSolution { columns: String },
    #[error("--u-column `{name}` does not name exactly one of {columns}")]
    NoSuchColumn { name: String, columns: String },
    #[error("--u-column `{0}` names a coordinate")]
    CoordinateAsSolution(String),
}

impl From<TableError> for OutputError {
    fn from(error: TableError) -> Self {
        Self::Table(error.to_string())
    }
}

impl OutputError {
    /// Whether this machine is at fault, and not the solver.
    pub(crate) fn is_ours(&self) -> bool {
        matches!(self, Self::Machine(_))
            || matches!(self, Self::Within { error, .. } if error.is_ours())
    }

    /// What the solver did, to follow "it".
    pub(crate) fn blame(&self) -> String {
        match self {
            Self::NotFinite(_) => format!("wrote rows that cannot be used: {self}"),
            _ => format!(
                "wrote an output that cannot be read, so its format is at fault, not its order: {self}"
            ),
        }
    }
}
