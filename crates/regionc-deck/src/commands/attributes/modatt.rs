//! `cmo/modatt`: an attribute's name, its scale, and the formats that it is written to.

use regionc_diagnostic::{Diagnostic, Result};

use super::switches::{SWITCHES, no_effect};
use crate::args::Args;
use crate::object::{Attribute, Scale};
use crate::session::Session;

#[derive(Clone, Copy)]
enum Property {
    Name,
    OutputFlags,
    Scale,
    /// Every attribute lasts until it is deleted.
    Unused,
    Default,
}

const PROPERTIES: [(&str, Property); 6] = [
    ("name", Property::Name),
    ("ioflag", Property::OutputFlags),
    ("interp", Property::Scale),
    ("interpolation", Property::Scale),
    ("persistence", Property::Unused),
    ("default", Property::Default),
];

pub(crate) fn change(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.resolve(args.optional())?;
    let name = args.name("an attribute")?;
    let (property, word) = (args.keyword(&PROPERTIES)?, args.last());
    let mut again = args.clone();
    let value = args.name("the new value")?;
    if SWITCHES.iter().any(|switch| name.is(switch)) {
        session.warn(no_effect(name));
        return Ok(());
    }
    let object = session.object(&object);
    let Attribute::Field(place, index) = object.attribute(name)? else {
        return Err(Diagnostic::error("the coordinates cannot be changed so").at(name.span));
    };
    let full = object.fields(place)[index].name.as_str().into();
    match property {
        Property::OutputFlags => {
            _ = object.output_flags.insert(full, value.text.to_ascii_lowercase().into())
        }
        Property::Name if index < place.standard_count() => {
            return Err(Diagnostic::error(format!("`{}` is permanent", name.text)).at(name.span));
        }
        Property::Name if object.find_attribute(value).is_some() => {
            return Err(Diagnostic::error(format!("`{}` is taken", value.text)).at(value.span));
        }
        Property::Name => {
            object.fields_mut(place)[index].name = value.text.to_string();
            let scale = object.scales.remove(&full);
            object.scales.extend(scale.map(|scale| (value.text.clone(), scale)));
            let flags = object.output_flags.remove(&full);
            object.output_flags.extend(flags.map(|flags| (value.text.clone(), flags)));
        }
        Property::Scale => _ = object.scales.insert(full, again.keyword(&Scale::KEYWORDS)?),
        Property::Unused => {}
        Property::Default => session.warn(no_effect(word)),
    }
    Ok(())
}
