//! Units. Distances become meters, and angles the degrees or radians that their input takes.

use super::super::document::Element;
use super::Translator;
use crate::import::Loss;

const DEGREES_IN_A_RADIAN: f64 = 180.0 / std::f64::consts::PI;

/// Each unit, in meters or in degrees.
const UNITS: [(&str, f64); 12] = [
    ("nanometer", 1e-9),
    ("micron", 1e-6),
    ("millimeter", 1e-3),
    ("centimeter", 0.01),
    ("inch", 0.0254),
    ("foot", 0.3048),
    ("yard", 0.9144),
    ("meter", 1.0),
    ("kilometer", 1000.0),
    ("mile", 1609.344),
    ("degree", 1.0),
    ("radian", DEGREES_IN_A_RADIAN),
];

fn size_of(unit: &str, root: Element) -> Option<f64> {
    let own =
        || root.tagged("unitdef").find_map(|units| units.child(unit)?.get("scale")?.parse().ok());
    let size = UNITS.iter().find(|(name, _)| *name == unit).map(|(_, size)| *size).or_else(own);
    size.filter(|size| (1e-30..1e30).contains(size))
}

/// The unit that the node which has this input expects, if it is not the usual one.
fn expected_unit(input: Element<'_>) -> Option<&str> {
    let node = input.parent()?;
    if node.tag() == "nodedef" {
        return input.get("unit");
    } else if matches!(node.tag(), "sin" | "cos" | "tan") || input.name() == "anisotropy_rotation" {
        return Some("radian").filter(|_| matches!(input.get("unit"), Some("degree" | "radian")));
    }
    node.definition(false)?
        .inheritance_chain()
        .find_map(|owner| owner.child(input.name())?.get("unit"))
}

impl Translator {
    /// What the value of `input` is to be multiplied by.
    pub(super) fn unit_factor(&mut self, input: Element) -> f64 {
        let has_units = input.ty() == "float" || input.ty().starts_with("vector");
        let Some(unit) = input.get("unit").filter(|_| has_units) else { return 1.0 };
        let wanted = expected_unit(input).map_or(Some(1.0), |unit| size_of(unit, input.root()));
        size_of(unit, input.root()).zip(wanted).map(|(size, wanted)| size / wanted).unwrap_or_else(
            || {
                self.report.add(
                    Loss::NotShown,
                    unit,
                    "this unit is not known, so values in it are not converted",
                );
                1.0
            },
        )
    }
}
