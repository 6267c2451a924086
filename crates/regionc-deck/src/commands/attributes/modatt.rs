//! `cmo/modatt`: an attribute's name, its scale, and the formats that it is written to.

use regionc_diagnostic::{Diagnostic, Result};

use super::switches::{is_switch, no_effect};
use crate::args::Args;
use crate::object::{Attribute, Scale};
use crate::session::Session;

#[derive(Clone, Copy)]
enum Property {
    Name,
    OutputFlags,
    Scale,
    /// This is ignored, as every attribute lasts until it is deleted.
    Persistence,
    Default,
}

const PROPERTIES: [(&str, Property); 6] = [
    ("name", Property::Name),
    ("ioflag", Property::OutputFlags),
    ("interp", Property::Scale),
    ("interpolation", Property::Scale),
    ("persistence", Property::Persistence),
    ("default", Property::Default),
];

pub(crate) fn change(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.resolve(args.optional())?;
    let name = args.name("an attribute")?;
    let property = args.keyword(&PROPERTIES)?;
    let word = args.last();
    let mut at_value = args.clone();
    let value = args.name("the new value")?;
    if is_switch(name) {
        session.warn(no_effect(name));
        return Ok(());
    }
    let object = session.object(&object);
    let Attribute::Field(place, index) = object.attribute(name)? else {
        return Err(Diagnostic::error("the coordinates cannot be changed so").at(name.span));
    };
    let full_name = object.fields(place)[index].name.as_str().into();
    match property {
        Property::OutputFlags => {
            _ = object.output_flags.insert(full_name, value.text.to_ascii_lowercase().into())
        }
        Property::Name if index < place.standard_count() => {
            return Err(Diagnostic::error(format!("`{}` is permanent", name.text)).at(name.span));
        }
        Property::Name if object.find_attribute(value).is_some() => {
            return Err(Diagnostic::error(format!("`{}` is taken", value.text)).at(value.span));
        }
        Property::Name => {
            object.fields_mut(place)[index].name = value.text.to_string();
            let scale = object.scales.remove(&full_name);
            object.scales.extend(scale.map(|scale| (value.text.clone(), scale)));
            let flags = object.output_flags.remove(&full_name);
            object.output_flags.extend(flags.map(|flags| (value.text.clone(), flags)));
        }
        Property::Scale => _ = object.scales.insert(full_name, at_value.keyword(&Scale::KEYWORDS)?),
        Property::Persistence => {}
        Property::Default => session.warn(no_effect(word)),
    }
    Ok(())
}
