//! Why a verdict is what it is, as values. `wording` puts them into sentences.

use crate::study::findings::Unearned;
use crate::study::row::Label;
use crate::study::verdict::{Order, Verdict};

/// A grid with its error.
pub(super) type Sample = (Label, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    /// The findings hold a cause to fail.
    Defect,
    NotFinite(Label),
    AllWithinPrecision,
    /// Every error is within a round-off level that is itself large.
    IllConditioned {
        largest: f64,
    },
    Unearned(Unearned),
    Exact,
    /// The finest errors are below this share of u.
    Negligible(f64),
    TooLow(Order),
    /// One grid's error is `excess` times what the others lead one to expect.
    Outlier {
        order: Order,
        grid: Label,
        excess: f64,
        proven: bool,
    },
    Stalls {
        from: Sample,
        to: Sample,
    },
    TooFew,
    Faster(Order),
    Drifting(Order),
    Uncertain(Order),
    /// A term of lower order makes up this share of the error on the finest grids.
    LowerOrderTerm {
        order: Order,
        share: f64,
    },
    L2Lags {
        order: Order,
        l2: Order,
    },
    LayerLags {
        order: Order,
        layer: Order,
    },
    LostToPrecision(Order),
    /// The error drops to round-off far sooner than its order allows.
    Vanishes {
        order: Order,
        grid: Label,
    },
    Within(Order),
}

impl Reason {
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Within(_) => Verdict::Pass,
            Self::Exact | Self::Negligible(_) => Verdict::Exact,
            Self::Defect
            | Self::NotFinite(_)
            | Self::TooLow(_)
            | Self::Stalls { .. }
            | Self::Outlier { proven: true, .. } => Verdict::Fail,
            _ => Verdict::Inconclusive,
        }
    }

    /// Whether it finds fault with how the errors fall, which a doubt about the grids can explain.
    pub fn faults_the_order(self) -> bool {
        matches!(
            self,
            Self::TooLow(_)
                | Self::Outlier { .. }
                | Self::Stalls { .. }
                | Self::TooFew
                | Self::Faster(_)
                | Self::Drifting(_)
                | Self::Uncertain(_)
                | Self::LowerOrderTerm { .. }
                | Self::L2Lags { .. }
                | Self::LayerLags { .. }
        )
    }
}

/// What to try next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Advice {
    /// The order is right where every interface lies on a node.
    Fitted(f64),
    /// The errors fall, and then level off from this grid on.
    LevelsOff(Sample),
    /// The solver's digits run out. They last up to this grid.
    MoreDigits(Option<Label>),
    /// Round-off is reached, so finer grids are of no use.
    MoreError,
    /// The maximum scatters with the mesh, and the L2 error has this order.
    JudgeL2(Order),
    /// The largest error is not judged, and has only this order.
    MaxLags(Order),
    /// The scheme seems to be of this higher order.
    Expect(f64),
    MoreGrids,
    GridsOfLikePhase,
    Finer,
}
