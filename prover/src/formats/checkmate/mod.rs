//! CheckMate's models, with a claim for each honest history that it has one of CheckMate's properties.

pub mod attacks;
pub mod json;
pub mod layout;
pub mod model;
pub mod practicality;
pub mod property;
pub mod terms;

use super::file::{File, Imported};
use super::names::{Names, mechanism_name};
use clap::ValueEnum;
use property::Property;

pub fn import(file: File, stem: &str, property: Property) -> Imported<String> {
    // The symbols are named first, because `--set` refers to them.
    let mut names = Names::new();
    let model = model::read(file, json::Document::read(file)?.root(), property, &mut names)?;
    let flag = property.to_possible_value().expect("no property is hidden");
    let name = format!("{}_{}", mechanism_name(stem), mechanism_name(flag.get_name()));
    match property {
        Property::Practicality => Ok(practicality::write(model, &name, names)),
        _ => attacks::write(model, &name, names, property),
    }
}
