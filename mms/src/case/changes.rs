//! What a caller changes in a case as it is read.

use super::Case;
use super::parameters::{Definition, is_named_in};
use super::typed::Typed;
use crate::formula::parameter_name;
use crate::{Error, Place};

/// Changes to a case file, as the flags of these names give them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// Each `--param`, such as `k=5`. It replaces the case's own value.
    pub params: Vec<String>,
    /// `--end-time`. It makes a steady case one in time.
    pub end_time: Option<String>,
    /// `--no-jumps`.
    pub no_jumps: bool,
}

/// The definition in a `--param`.
pub(super) fn definition(text: &str) -> Result<Definition, Error> {
    let place = |span| Place::new("--param", text, span);
    let Some((name, value)) = text.split_once('=') else {
        return Err(Error::new("a parameter needs a name and a value")
            .at(place(0..text.len()))
            .with_help("write it as --param k=5"));
    };
    Ok(Definition {
        name: name.trim().to_owned(),
        name_place: place(0..name.len()),
        value: Typed { text: value.to_owned(), place: place(name.len() + 1..text.len()) },
    })
}

impl Changes {
    /// Puts the new values in `definitions`, and returns the names that they lacked.
    pub(super) fn define(
        &self,
        definitions: &mut Vec<Definition>,
    ) -> Result<Vec<(String, Place)>, Error> {
        let mut own: Vec<_> = match self.params.is_empty() {
            true => Vec::new(),
            false => definitions.iter().map(|known| parameter_name(&known.name).ok()).collect(),
        };
        let mut added = Vec::new();
        for text in &self.params {
            let new = definition(text)?;
            let name =
                parameter_name(&new.name).map_err(|error| error.at(new.name_place.clone()))?;
            match own.iter().position(|known| known.as_ref() == Some(&name)) {
                // A second value is then added, and refused as defined twice.
                Some(index) => (definitions[index], own[index]) = (new, None),
                None => {
                    added.push((name, new.name_place.clone()));
                    definitions.push(new);
                }
            }
        }
        Ok(added)
    }
}

/// Refuses an added parameter that would hide a polar coordinate or the time.
pub(super) fn keep_visible(
    polar: bool,
    time: bool,
    added: &[(String, Place)],
) -> Result<(), Error> {
    let hides = |name: &str| (polar && matches!(name, "r" | "theta")) || (time && name == "t");
    match added.iter().find(|(name, _)| hides(name)) {
        Some((name, place)) => {
            Err(Error::new(format!("`{name}` is a coordinate of this case, not a parameter"))
                .at(place.clone()))
        }
        None => Ok(()),
    }
}

impl Case {
    /// A warning for each parameter that hides the time, and each flag's that hides a polar coordinate.
    pub(super) fn hidden_coordinates(&self) -> impl Iterator<Item = String> {
        self.parameters.iter().filter_map(|(name, value)| {
            let hides_polar = || value.place.origin == "--param" && self.has_level_set();
            let effect = match name.as_str() {
                "t" if self.time.is_some() => "no formula depends on time",
                "r" if hides_polar() => "no formula takes it for the distance from the origin",
                "theta" if hides_polar() => "no formula takes it for the polar angle",
                _ => return None,
            };
            Some(format!("`{name}` is a parameter, so {effect}"))
        })
    }

    /// Refuses an added parameter that would change nothing.
    pub(super) fn check_added(&self, added: &[(String, Place)]) -> Result<(), Error> {
        for (name, place) in added {
            let refuse = |message: String| Error::new(message).at(place.clone());
            if !self.fields().chain(self.constants()).any(|formula| is_named_in(formula, name)) {
                let names = self.parameters.iter().map(|(name, _)| name.as_str());
                let own: Vec<_> =
                    names.filter(|own| added.iter().all(|(new, _)| new != own)).take(20).collect();
                return Err(refuse(format!("the case has no parameter `{name}`")).with_help(
                    match own[..] {
                        [] => "it has none: name the constant under [parameters] first".to_owned(),
                        _ => format!("its parameters are {}", own.join(", ")),
                    },
                ));
            }
        }
        Ok(())
    }
}
