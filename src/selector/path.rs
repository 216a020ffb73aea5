//! A selector as it is parsed.

use crate::xml::Element;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Path {
    pub(super) steps: Vec<Step>,
    pub(super) attribute: Option<String>,
    /// It meets its elements in document order and each once, so it needs no list of those that it has met.
    pub(super) is_direct: bool,
}

impl Path {
    pub(super) fn new(steps: Vec<Step>, attribute: Option<String>) -> Self {
        let mut from_the_first_fork = steps.iter().skip_while(|step| matches!(step.axis, Axis::Itself | Axis::Parent));
        Self { is_direct: from_the_first_fork.all(Step::stays_within), steps, attribute }
    }

    /// The names that a child of its start must have to hold a hit, or no name for any child. None unless each child can
    /// be tried on its own.
    pub(super) fn first_names(&self) -> Option<&[String]> {
        let first = self.steps.first().filter(|step| self.is_direct && step.axis == Axis::Child)?;
        match (&first.name, &first.tests[..]) {
            _ if first.tests.iter().any(Test::counts_siblings) => None,
            (None, [Test::Named(names), ..]) => Some(names),
            (name, _) => Some(name.as_slice()),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    pub(super) axis: Axis,
    /// None for `*`.
    pub(super) name: Option<String>,
    pub(super) tests: Vec<Test>,
}

impl Step {
    /// False if it asks for a child that the element lacks.
    #[inline]
    pub(super) fn may_start_at(&self, element: Element<'_>) -> bool {
        self.axis != Axis::Child || self.name.as_ref().is_none_or(|name| element.first(name).is_some())
    }

    pub(super) fn stays_within(&self) -> bool {
        matches!(self.axis, Axis::Child | Axis::Itself)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Child,
    Itself,
    Parent,
    PrecedingSibling,
    FollowingSibling,
}

/// What stands in square brackets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    Position(usize),
    /// `self::a or self::b`
    Named(Vec<String>),
    Exists(Operand),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    Equal(Operand, Operand),
    Unequal(Operand, Operand),
    Contains(Operand, Operand),
    StartsWith(Operand, Operand),
}

impl Test {
    fn counts_siblings(&self) -> bool {
        match self {
            Self::Position(_) => true,
            Self::Not(test) => test.counts_siblings(),
            Self::All(tests) | Self::Any(tests) => tests.iter().any(Self::counts_siblings),
            _ => false,
        }
    }

    /// The same, made quicker where it only asks for the element's own name.
    pub(super) fn simplified(self) -> Self {
        let name = |test: &Self| match test {
            Self::Exists(Operand::Nodes(paths)) => match &paths[..] {
                [Path { steps, attribute: None, .. }] => match &steps[..] {
                    [Step { axis: Axis::Itself, name, tests }] if tests.is_empty() => name.clone(),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        };
        let alternatives = if let Self::Any(tests) = &self { tests } else { std::slice::from_ref(&self) };
        alternatives.iter().map(name).collect::<Option<_>>().map_or(self, Self::Named)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Operand {
    Literal(String),
    Nodes(Vec<Path>),
    NormalizeSpace(Box<Operand>),
}

impl Operand {
    /// The name in `@name`.
    #[inline]
    pub(super) fn as_attribute(&self) -> Option<&str> {
        let Self::Nodes(paths) = self else { return None };
        if let [only] = &paths[..]
            && only.steps.is_empty()
        {
            only.attribute.as_deref()
        } else {
            None
        }
    }
}

/// Pairs of square brackets on one step.
pub(super) const MOST_TESTS: usize = 8;
