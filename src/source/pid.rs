//! Fedora's identifiers.

/// The part before the colon, if this is a PID.
pub fn pid_namespace(id: &str) -> Option<&str> {
    let (namespace, name) = id.split_once(':')?;
    let only = |text: &str, others: &[u8]| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || others.contains(&byte))
    };
    let escapes_are_whole = name
        .split('%')
        .skip(1)
        .all(|rest| rest.len() >= 2 && rest.bytes().take(2).all(|byte| byte.is_ascii_hexdigit()));
    (id.len() <= 64 && only(namespace, b"-.") && only(name, b"-.~_%") && escapes_are_whole).then_some(namespace)
}

/// One spelling for a collection's name in any case, as a PID or as OAI-PMH writes that.
pub fn canonical_name(name: &str) -> String {
    let name = name.trim();
    name.strip_prefix("info:fedora/").unwrap_or(name).to_lowercase().replacen(':', "_", 1)
}
