//! Reads XACML 1.0 for an anonymous visitor. All that it says of the visitor is settled here, so no login is left.

use super::ANONYMOUS;
use super::policy::{Algorithm, Attribute, Pattern, Policy, READ_DATASTREAM, READ_OBJECT, Test};
use crate::text::shorten;
use crate::xml::Element;

const FEDORA: &str = "urn:fedora:names:fedora:2.1:";
/// Deep enough for any real policy, and shallow enough for a workspace to read its JSON back.
const DEEPEST: usize = 16;

/// None if it is no policy.
pub fn compile(root: Element<'_>) -> Option<Policy> {
    matches!(root.name(), "Policy" | "PolicySet").then(|| group(root, 0))
}

fn unknown(what: &str, name: &str) -> Test {
    Test::Unknown(format!("{what} {}", shorten(name.rsplit(':').next().unwrap_or(name), 60)).trim_end().to_owned())
}

fn group(element: Element<'_>, depth: usize) -> Policy {
    let member = |child: Element<'_>| match child.name() {
        _ if depth == DEEPEST => Some(Policy::Deny(unknown("policies that are nested too deep", ""))),
        "Policy" | "PolicySet" => Some(group(child, depth + 1)),
        "Rule" => Some(rule(child)),
        "Target" | "Description" | "Obligations" | "PolicyDefaults" | "PolicySetDefaults" | "VariableDefinition" => {
            None
        }
        other => Some(Policy::Deny(unknown("the element", other))),
    };
    let mut members: Vec<_> = element.children().filter_map(member).collect();
    let named = element.attribute("RuleCombiningAlgId").or_else(|| element.attribute("PolicyCombiningAlgId"));
    let algorithm = match named.unwrap_or_default().rsplit(':').next().unwrap_or_default() {
        "first-applicable" => Algorithm::FirstApplicable,
        "permit-overrides" | "ordered-permit-overrides" => Algorithm::PermitOverrides,
        "deny-unless-permit" => {
            members.push(Policy::Deny(Test::Is(true)));
            Algorithm::PermitOverrides
        }
        // Under one that we do not know, any Deny may win.
        _ => Algorithm::DenyOverrides,
    };
    Policy::Group(target(element), algorithm, members)
}

fn rule(rule: Element<'_>) -> Policy {
    let part = |child: Element<'_>| match child.name() {
        "Target" | "Description" => Test::Is(true),
        "Condition" => test(child, 0),
        other => unknown("the element", other),
    };
    let applies = all(std::iter::once(target(rule)).chain(rule.children().map(part)));
    if rule.has_attribute("Effect", "Permit") { Policy::Permit(applies) } else { Policy::Deny(applies) }
}

/// Each section must hold; within it any one alternative; within that all its matches.
fn target(owner: Element<'_>) -> Test {
    let alternative = |element: Element<'_>| match element.name() {
        name if name.starts_with("Any") => Test::Is(true),
        "Subject" | "Resource" | "Action" | "Environment" => all(element.children().map(|child| test(child, 0))),
        other => unknown("the element", other),
    };
    let section = |section: Element<'_>| match section.name() {
        "Subjects" | "Resources" | "Actions" | "Environments" if !section.has_children() => Test::Is(true),
        "Subjects" | "Resources" | "Actions" | "Environments" => any(section.children().map(alternative)),
        other => unknown("the element", other),
    };
    all(owner.all("Target").flat_map(Element::children).map(section))
}

fn all(tests: impl Iterator<Item = Test>) -> Test {
    joined(false, tests, Test::All)
}

fn any(tests: impl Iterator<Item = Test>) -> Test {
    joined(true, tests, Test::Any)
}

/// Leaves out what is settled already.
fn joined(decisive: bool, tests: impl Iterator<Item = Test>, join: fn(Vec<Test>) -> Test) -> Test {
    let mut open: Vec<_> = tests.filter(|test| *test != Test::Is(!decisive)).collect();
    match open.len() {
        _ if open.contains(&Test::Is(decisive)) => Test::Is(decisive),
        0 | 1 => open.pop().unwrap_or(Test::Is(!decisive)),
        _ => join(open),
    }
}

fn function(element: Element<'_>) -> Option<String> {
    let id = element.attribute("FunctionId").or_else(|| element.attribute("MatchId"))?;
    let standard = id.strip_prefix("urn:oasis:names:tc:xacml:").and_then(|rest| rest.split_once(":function:"));
    // A name of another family must not pass for a standard one.
    Some(standard.map_or_else(|| format!(":{id}"), |(_, name)| name.to_owned()))
}

/// A condition, a match, or a function that gives true or false.
fn test(element: Element<'_>, depth: usize) -> Test {
    let arguments: Vec<_> = element.children().filter(|child| child.name() != "Description").collect();
    let tests = || arguments.iter().map(|argument| test(*argument, depth + 1));
    match (function(element).as_deref(), &arguments[..]) {
        _ if depth == DEEPEST => unknown("conditions that are nested too deep", ""),
        (None, [only]) if element.name() == "Condition" => test(*only, depth + 1),
        (None, []) if element.name() == "AttributeValue" => {
            element.text().parse().map_or_else(|_| unknown("the element", element.name()), Test::Is)
        }
        (None, _) => unknown("the element", element.name()),
        (Some("and"), _) => all(tests()),
        (Some("or"), _) => any(tests()),
        (Some("not"), [only]) => match test(*only, depth + 1) {
            Test::Is(truth) => Test::Is(!truth),
            open => Test::Not(Box::new(open)),
        },
        (Some("any-of" | "any-of-any"), [inner, first, second]) => {
            compare(&function(*inner).unwrap_or_default(), *first, *second)
        }
        (Some(name), [first, second]) => compare(name, *first, *second),
        (Some(name), _) => unknown("the function", name),
    }
}

enum Operand {
    Values(Vec<String>),
    Asked(Attribute),
}

/// A test that passes if any value of `first` equals or matches any value of `second`.
fn compare(function: &str, first: Element<'_>, second: Element<'_>) -> Test {
    let is_pattern = matches!(function, "regexp-string-match" | "string-regexp-match" | "anyURI-regexp-match");
    let comparison = function.strip_prefix("string-").or_else(|| function.strip_prefix("anyURI-"));
    let is_equality = matches!(comparison, Some("equal" | "is-in" | "at-least-one-member-of"));
    let (wanted, other) = match (operand(first, 0), operand(second, 0)) {
        (Err(obstacle), _) | (_, Err(obstacle)) => return obstacle,
        (Ok(Operand::Values(wanted)), Ok(other)) if is_pattern || is_equality => (wanted, other),
        (Ok(other), Ok(Operand::Values(wanted))) if is_equality => (wanted, other),
        _ => return unknown("the function", function),
    };
    any(wanted.into_iter().map(|wanted| {
        let pattern = if is_pattern { Pattern::new(&wanted) } else { None };
        if is_pattern && pattern.is_none() {
            return unknown("a pattern that cannot be read", "");
        }
        let passes = |value: &str| pattern.as_ref().map_or(value == wanted, |regex| regex.matches(value) == Some(true));
        match &other {
            Operand::Values(values) => Test::Is(values.iter().any(|value| passes(value))),
            Operand::Asked(Attribute::Action) if passes(READ_DATASTREAM) == passes(READ_OBJECT) => {
                Test::Is(passes(READ_OBJECT))
            }
            Operand::Asked(attribute) => match pattern {
                Some(pattern) => Test::Matches(*attribute, pattern),
                None => Test::Equals(*attribute, wanted),
            },
        }
    }))
}

fn operand(element: Element<'_>, depth: usize) -> Result<Operand, Test> {
    let name = function(element).unwrap_or_default();
    let mut arguments = element.children().map(|argument| operand(argument, depth + 1));
    match element.name() {
        _ if depth == DEEPEST => Err(unknown("conditions that are nested too deep", "")),
        "AttributeValue" => Ok(Operand::Values(vec![element.text().into_owned()])),
        "Apply" if name.ends_with("-one-and-only") => {
            arguments.next().unwrap_or_else(|| Err(unknown("the function", &name)))
        }
        "Apply" if name == "string-bag" || name == "anyURI-bag" => {
            let values = arguments.map(|argument| match argument? {
                Operand::Values(values) => Ok(values),
                Operand::Asked(_) => Err(unknown("the function", &name)),
            });
            Ok(Operand::Values(values.collect::<Result<Vec<_>, _>>()?.concat()))
        }
        "Apply" => Err(unknown("the function", &name)),
        designator => attribute(designator, &element.attribute("AttributeId").unwrap_or_default()),
    }
}

fn attribute(designator: &str, id: &str) -> Result<Operand, Test> {
    let only = |value: &str| Ok(Operand::Values(vec![value.to_owned()]));
    match (designator.strip_suffix("AttributeDesignator"), id.strip_prefix(FEDORA), id) {
        (Some("Subject"), Some("subject:loginId"), _) => only(ANONYMOUS[0]),
        (Some("Subject"), _, "fedoraRole") => only(ANONYMOUS[1]),
        (Some("Action"), Some("action:id"), _) => Ok(Operand::Asked(Attribute::Action)),
        (Some("Action"), Some("action:api"), _) => only(&format!("{FEDORA}action:api-a")),
        // What is not active is withheld for that.
        (Some("Resource"), Some("resource:object:state" | "resource:datastream:state"), _) => only("A"),
        (Some("Resource"), Some("resource:object:pid"), _) => Ok(Operand::Asked(Attribute::Pid)),
        (Some("Resource"), Some("resource:object:namespace"), _) => Ok(Operand::Asked(Attribute::Namespace)),
        (Some("Resource"), Some("resource:datastream:id"), _) => Ok(Operand::Asked(Attribute::Datastream)),
        (Some("Resource"), Some("resource:datastream:mimeType"), _) => Ok(Operand::Asked(Attribute::MediaType)),
        (Some("Resource"), _, "info:fedora/fedora-system:def/model#hasModel") => Ok(Operand::Asked(Attribute::Model)),
        (Some(_), Some("environment:httpRequest:clientIpAddress" | "environment:httpRequest:clientFqdn"), _) => {
            Err(unknown("the client's address", ""))
        }
        (Some(_), ..) => Err(unknown("the attribute", id)),
        (None, ..) => Err(unknown("the element", designator)),
    }
}
