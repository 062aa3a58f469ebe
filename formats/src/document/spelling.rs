//! Says what a misspelt name was probably meant to be.

/// The message for what RON refused.
pub(super) fn explain(fault: &ron::Error) -> String {
    let (what, found, known) = match fault {
        ron::Error::NoSuchStructField { expected, found, .. } => ("field", found, expected),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => ("kind", found, expected),
        other => return other.to_string(),
    };
    let likeness = |name: &str| strsim::jaro_winkler(&found.to_lowercase(), &name.to_lowercase());
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.8 => {
            format!("there is no {what} `{found}`: did you mean `{nearest}`?")
        }
        Some(nearest) => format!(
            "there is no {what} `{found}`; the nearest is `{nearest}`, of `{}`",
            known.join("`, `")
        ),
        None => fault.to_string(),
    }
}
