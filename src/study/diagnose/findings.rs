//! What a diagnosis reports.

use std::fmt;

/// Where the error of a study that does not pass comes from. It prints as its `summary`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Diagnosis {
    /// Where the error is largest, which may be far from where it is made.
    pub largest_error: LargestError,
    /// The places that make the error, largest share first. Empty if they cannot be told.
    pub sources: Vec<Source>,
    /// The same in plain words.
    pub summary: String,
}

/// The point with the largest error.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LargestError {
    /// A coordinate for each axis.
    pub point: Vec<f64>,
    /// The layer that holds it, counted from 1.
    pub layer: usize,
}

/// A place that makes some of the error.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Source {
    /// `layer K`, `interface K`, a face's name, or `time`.
    pub place: String,
    /// Its part of the error, from 0 to 1.
    pub share: f64,
    /// At an interface, `jump` or `flux_jump` if that condition alone is missed. In a layer,
    /// `beta` if the error is that of a wrong β.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub condition: Option<String>,
}

/// Something that a solver could get wrong without the study noticing.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BlindSpot {
    /// What is not tested, such as `flux across interface 1`.
    pub item: String,
    /// Why not.
    pub reason: String,
    /// A change to the case that would test it.
    pub suggestion: String,
    /// Whether the case probably means it so, as with perfect contact. The terminal omits these.
    pub minor: bool,
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.summary)
    }
}

/// The terminal's line: the first few blind spots, and what to do about the first.
#[cfg(feature = "cli")]
pub(crate) fn untested(spots: &[BlindSpot]) -> Option<String> {
    const SHOWN: usize = 3;
    let spots: Vec<&BlindSpot> = spots.iter().filter(|spot| !spot.minor).collect();
    let suggestion = &spots.first()?.suggestion;
    let shown = spots.iter().take(SHOWN).map(|spot| format!("{} ({})", spot.item, spot.reason));
    let more = (spots.len() > SHOWN).then(|| format!("and {} more", spots.len() - SHOWN));
    Some(format!("Not tested: {}. {suggestion}", shown.chain(more).collect::<Vec<_>>().join(", ")))
}
