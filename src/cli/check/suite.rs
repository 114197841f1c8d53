//! Which problems a run poses, and in which order.

use super::feature::{Feature, Term};
use super::recipe::{Layers, Orders, Phase, Recipe};

pub(super) struct Suite {
    pub dimension: usize,
    pub curved: bool,
    pub fitted: bool,
    pub orders: Orders,
    pub features: Vec<Feature>,
    /// The axes along which there may be layers.
    pub axes: Vec<usize>,
}

impl Suite {
    fn recipe(&self, terms: Vec<Term>, layers: Option<Layers>) -> Recipe {
        let Self { dimension, orders, .. } = *self;
        Recipe { dimension, terms, layers, wide: self.curved, twins: false, held: false, orders }
    }

    /// Every phase along the first axis, and one along each other.
    fn layers(&self) -> Vec<Layers> {
        if self.curved {
            return vec![Layers::Curved];
        }
        let wanted = |layers: &Layers| {
            let Layers::Flat { axis, phase } = *layers else { return false };
            match self.axes.iter().position(|&allowed| allowed == axis) {
                None => false,
                Some(_) if self.fitted => phase == Phase::Node,
                Some(0) => true,
                Some(later) => phase == [Phase::Early, Phase::Late][later % 2],
            }
        };
        Layers::all_flat(self.dimension).filter(wanted).collect()
    }

    /// The problems of one feature each. Whatever a problem needs is tested before it.
    pub fn single(&self) -> Vec<Recipe> {
        use Feature::*;
        let mut features = self.features.clone();
        features.retain(|&feature| feature != General);
        features.sort_by_key(|&feature| match feature {
            Capacity => (Time, 1),
            _ => (feature, 0),
        });
        let terms = || features.iter().flat_map(|&feature| Term::all_of(feature, self.dimension));
        let alone = terms().filter(|term| !term.needs_layers());
        let mut layered: Vec<Term> = terms().collect();
        layered.retain(|term| match (term.feature, term.detail) {
            (Source | VaryingBeta | Sigma | Capacity, _) | (Nonlinear, "beta") => true,
            (Tensor, "") => !self.curved,
            _ => term.needs_layers(),
        });
        // A fault in one layer's f is then told from one in the cells at the interface.
        let first = [(Contrast, ""), (Source, ""), (Contrast, "source")];
        let rank = |term: &Term| first.iter().position(|&one| one == (term.feature, term.detail));
        layered.sort_by_key(|term| rank(term).unwrap_or(first.len()));
        let placed = |term: Term| {
            // The phases try the cut cell, which these terms share with the others.
            let count = if term.feature > Partition { 1 } else { usize::MAX };
            let layers = self.layers().into_iter().take(count);
            layers.map(move |layers| self.recipe(vec![term], Some(layers)))
        };
        let alone = alone.map(|term| self.recipe(vec![term], None));
        alone.chain(layered.into_iter().flat_map(placed)).collect()
    }

    /// The problems that join what has `passed` alone: the data in time, and then everything.
    pub fn joined(&self, feature: Feature, passed: &[Recipe]) -> Option<Recipe> {
        use Feature::*;
        let of = |feature: Feature| passed.iter().filter(move |one| one.feature() == feature);
        let contrasts: Vec<Layers> = of(Contrast).filter_map(Recipe::contrast).collect();
        // Off the nodes if the solver can, since more can go wrong there.
        let layers = contrasts.get(1).or(contrasts.first()).copied();
        let mut terms = vec![Term { feature, detail: "" }];
        let joinable: &[Feature] = match feature {
            Time => &[Jump, FluxJump],
            _ => &[VaryingBeta, Sigma, Jump, FluxJump, Resistance, Partition, Capacity, Time],
        };
        for &other in joinable {
            let alike =
                |one: &&Recipe| other == Time || other == Capacity || one.contrast() == layers;
            terms.extend(of(other).find(alike).map(|one| one.terms[0]));
        }
        // A face that crosses the layers if there is one, and never all of them: u must be pinned.
        let neumann = of(Neumann).next_back().map(|one| one.terms[0]);
        let free = |term: &Term| neumann.is_none_or(|taken| taken.detail != term.detail);
        terms.extend(neumann.into_iter().chain(of(Robin).map(|one| one.terms[0]).find(free)));
        let has_news = feature == General || (terms.len() > 1 && of(Time).next().is_some());
        (self.features.contains(&feature) && has_news).then(|| self.recipe(terms, layers))
    }

    /// The ways to pose a problem, for a solver that has refused the ones before.
    pub fn forms(&self, transient: bool) -> Vec<Form> {
        let twins = self.layers().first().copied();
        let forms = [(None, false), (twins, false), (None, true), (twins, true)];
        let forms = forms.into_iter().filter(|&(_, held)| transient || !held);
        forms.map(|(twins, held)| Form { twins, held }).collect()
    }
}

/// How the problems are posed, for a solver that cannot do without an interface, or without time.
#[derive(Clone, Copy)]
pub(super) struct Form {
    twins: Option<Layers>,
    held: bool,
}

impl Form {
    pub fn pose(self, recipe: &Recipe) -> Recipe {
        Recipe {
            layers: recipe.layers.or(self.twins),
            twins: recipe.layers.is_none() && self.twins.is_some(),
            held: self.held && !recipe.changes_in_time(),
            ..recipe.clone()
        }
    }
}
