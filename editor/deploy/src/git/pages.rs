//! The addresses that Pages hosts give a repository.

/// Each forge, and the domain of its Pages.
const HOSTS: [(&str, &str); 2] = [("github.com", "github.io"), ("codeberg.org", "codeberg.page")];

/// Ending in a slash. `url` has no credentials.
pub(super) fn address(url: &str) -> Option<String> {
    let url = url.split_once("://").map_or(url, |(_, rest)| rest);
    let url = url.split_once('@').map_or(url, |(_, rest)| rest);
    let parts: Vec<_> =
        url.trim_end_matches('/').trim_end_matches(".git").split([':', '/']).collect();
    let [forge, .., owner, repository] = parts[..] else { return None };
    let (_, domain) = HOSTS.into_iter().find(|(known, _)| forge.eq_ignore_ascii_case(known))?;
    let home = format!("{}.{domain}", owner.to_lowercase());
    let is_the_owners = repository.eq_ignore_ascii_case(&home)
        || domain == "codeberg.page" && repository == "pages";
    Some(if is_the_owners {
        format!("https://{home}/")
    } else {
        format!("https://{home}/{repository}/")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_forge_gives_its_address() {
        for (url, expected) in [
            ("git@github.com:Owner/Worlds.git", Some("https://owner.github.io/Worlds/")),
            ("https://github.com/owner/Owner.github.io/", Some("https://owner.github.io/")),
            ("ssh://git@codeberg.org:22/owner/pages.git", Some("https://owner.codeberg.page/")),
            ("https://github.com.test/owner/worlds", None),
            ("worlds.git", None),
        ] {
            assert_eq!(address(url).as_deref(), expected);
        }
    }
}
