//! Drupal's JSON, in which each field is a list of items.

use serde_json::Value;

/// The first value of an entity's field, such as the `target_id` of its `vid`.
pub fn first<'a>(entity: &'a Value, field: &str, key: &str) -> &'a Value {
    &entity[field][0][key]
}

/// Drupal writes some numbers as text.
pub fn number(value: &Value) -> Option<u64> {
    value.as_u64().or_else(|| value.as_str()?.parse().ok())
}
