//! Fedora's identifiers.

/// The part before the colon, if this is a PID.
pub fn pid_namespace(id: &str) -> Option<&str> {
    let (namespace, name) = id.split_once(':')?;
    let only = |text: &str, others: &[u8]| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || others.contains(&byte))
    };
    let starts_with_hex = |rest: &str| rest.len() >= 2 && rest.bytes().take(2).all(|byte| byte.is_ascii_hexdigit());
    let escapes_are_whole = name.split('%').skip(1).all(starts_with_hex);
    (id.len() <= 64 && only(namespace, b"-.") && only(name, b"-.~_%") && escapes_are_whole).then_some(namespace)
}

/// One spelling for a collection's name in any case, as a PID or as OAI-PMH writes that.
pub fn canonical_name(name: &str) -> String {
    let name = name.trim();
    name.strip_prefix("info:fedora/").unwrap_or(name).to_lowercase().replacen(':', "_", 1)
}

/// The PID in `oai:REPOSITORY:ns_123`, if the identifier is Islandora's.
pub fn pid_of_oai(identifier: &str) -> Option<String> {
    pid_of_spelling(if let Some(rest) = identifier.strip_prefix("oai:") { rest.split_once(':')?.1 } else { identifier })
}

/// `ns_123` as `ns:123`.
pub fn pid_of_spelling(spelling: &str) -> Option<String> {
    Some(spelling.replacen('_', ":", 1)).filter(|pid| !spelling.contains(':') && pid_namespace(pid).is_some())
}
