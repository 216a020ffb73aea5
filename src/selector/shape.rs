//! What a path asks of each element on its way, so that such elements can be made.

use super::Selector;
use super::path::{Axis, Operand, Path, Step, Test};

/// An element that passes the tests of a step.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shape {
    pub name: String,
    /// None for one that it must not have.
    pub attributes: Vec<(String, Option<String>)>,
    pub children: Vec<Shape>,
    pub text: Option<String>,
    /// It has a test that does not say what would pass it, such as `[2]` or `contains()`.
    pub is_vague: bool,
}

impl Selector {
    /// The shape of each step, and the attribute at the end. None unless it is one path from parent to named child.
    pub fn shapes(&self) -> Option<(Vec<Shape>, Option<&str>)> {
        let [path] = &self.paths[..] else { return None };
        Some((path.steps.iter().map(Shape::from_step).collect::<Option<_>>()?, path.attribute.as_deref()))
    }
}

impl Shape {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    fn from_step(step: &Step) -> Option<Self> {
        let mut shape = Self::named(step.name.as_ref().filter(|_| step.axis == Axis::Child)?);
        shape.is_vague = step.tests.iter().try_for_each(|test| shape.pass(test)).is_none();
        Some(shape)
    }

    fn pass(&mut self, test: &Test) -> Option<()> {
        match test {
            Test::All(tests) => tests.iter().try_for_each(|test| self.pass(test)),
            Test::Equal(Operand::Nodes(paths), Operand::Literal(text)) if let [path] = &paths[..] => {
                let end = self.make(path)?;
                match &path.attribute {
                    Some(name) => end.attributes.push((name.clone(), Some(text.clone()))),
                    None => end.text = Some(text.clone()),
                }
                Some(())
            }
            Test::Exists(Operand::Nodes(paths)) if let [path @ Path { attribute: None, .. }] = &paths[..] => {
                let end = self.make(path)?;
                (end.text.is_some() || !end.children.is_empty()).then_some(())
            }
            Test::Not(test) => {
                if let Test::Exists(operand) = &**test {
                    self.attributes.extend(operand.as_attribute().map(|name| (name.to_owned(), None)));
                }
                Some(())
            }
            _ => None,
        }
    }

    /// Adds the elements of a path, and gives the last.
    fn make(&mut self, path: &Path) -> Option<&mut Self> {
        path.steps.iter().filter(|step| step.axis != Axis::Itself).try_fold(self, |outer, step| {
            outer.children.push(Self::from_step(step).filter(|inner| !inner.is_vague)?);
            outer.children.last_mut()
        })
    }
}
