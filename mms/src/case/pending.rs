//! Refuses what a case can state but no derivation gives yet.

use crate::{Error, Model};

pub(super) fn refuse_underived(model: &Model) -> Result<(), Error> {
    let varies = |law: &crate::model::Interface| (law.partition + law.resistance).is_nan();
    let features = [
        (model.within.is_some(), "`within`"),
        (model.depends_on_u(), "a coefficient that depends on u"),
        (model.interfaces.iter().any(varies), "a partition or a resistance that varies"),
        (model.has_tensor(), "a tensor β"),
        (model.has_velocity(), "a velocity"),
        (model.is_periodic(), "a periodic face"),
    ];
    match features.into_iter().find(|(is_used, _)| *is_used) {
        Some((_, feature)) => Err(Error::new(format!("a case with {feature} cannot be derived"))),
        None => Ok(()),
    }
}
