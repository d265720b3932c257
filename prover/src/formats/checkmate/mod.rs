//! CheckMate's models, with a claim for each honest history that it has one of CheckMate's properties.

pub mod attacks;
pub mod json;
pub mod layout;
pub mod model;
pub mod practicality;
pub mod property;
pub mod terms;

use super::file::{File, Imported};
use super::names::Names;
use property::Property;

pub fn import(file: File, property: Property) -> Imported<String> {
    // The symbols are named first, because `--set` refers to them.
    let mut names = Names::new();
    let model = model::read(file, json::Document::read(file)?.root(), property, &mut names)?;
    match property {
        Property::Practicality => Ok(practicality::write(model, names)),
        _ => attacks::write(model, names, property),
    }
}
