//! Takes out the parts of a shader that a player never compiles.

/// A flag whose value is the same in every variant that a player makes.
pub(super) struct Known {
    pub(super) name: String,
    pub(super) is_defined: bool,
}

/// Whether a conditional in `source` depends on that flag.
pub(super) fn tests(source: &str, flag: &str) -> bool {
    let conditionals = source.lines().filter(|line| line.starts_with("#if"));
    conditionals
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .any(|word| word == flag)
}

/// `source` with each `#ifdef` and `#ifndef` of a known flag decided.
pub(super) fn apply(source: &str, known: &[Known]) -> String {
    // For each open conditional: if it is decided, whether its present branch is taken.
    let (mut open, mut kept) = (Vec::<Option<bool>>::new(), String::new());
    for line in source.lines() {
        let (directive, name) = line.split_once(' ').unwrap_or((line, ""));
        let is_decided = match directive {
            "#if" | "#ifdef" | "#ifndef" => {
                let is_defined =
                    known.iter().find(|known| known.name == name).map(|known| known.is_defined);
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
