//! Takes out the parts of a shader that a build never compiles.

/// `source` with each `#ifdef` and `#ifndef` of these names decided.
pub(crate) fn apply(source: &str, known: &[(&str, bool)]) -> String {
    // For each open conditional: if it is decided, whether its present branch is taken.
    let (mut open, mut kept) = (Vec::<Option<bool>>::new(), String::new());
    for line in source.lines() {
        let (directive, name) = line.split_once(' ').unwrap_or((line, ""));
        let is_decided = match directive {
            "#if" | "#ifdef" | "#ifndef" => {
                let is_defined = known
                    .iter()
                    .find(|(known, _)| *known == name)
                    .map(|(_, is_defined)| *is_defined);
                open.push(is_defined.map(|is_defined| is_defined != (directive == "#ifndef")));
                is_defined.is_some()
            }
            "#else" => {
                open.last_mut().and_then(Option::as_mut).map(|is_taken| *is_taken ^= true).is_some()
            }
            "#endif" => open.pop().flatten().is_some(),
            _ => false,
        };
        if !is_decided && !open.contains(&Some(false)) {
            kept.extend([line, "\n"]);
        }
    }
    kept
}
