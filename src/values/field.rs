//! A field as people write it: a path below `mods`, perhaps with tests in square brackets.

use super::schema;
use crate::selector::{Selector, Shape};
use crate::text::did_you_mean;
use crate::xml::{Element, local_name};

#[derive(Debug, Clone)]
pub struct Field {
    /// With its tests.
    pub written: String,
    /// Without them.
    pub path: String,
    /// Its elements, the outermost first.
    pub steps: Vec<Shape>,
    pub attribute: Option<String>,
    selector: Option<Selector>,
}

/// The path of a field that has no tests, without `mods`, prefixes or stray spaces.
pub fn normal_field(written: &str) -> String {
    let step = |step: &str| match step.strip_prefix('@') {
        Some(attribute) => format!("@{}", local_name(attribute)),
        None => local_name(step).to_owned(),
    };
    let steps = written.split('/').map(str::trim).filter(|step| !step.is_empty()).map(step);
    steps.skip_while(|step| step == "mods").collect::<Vec<_>>().join("/")
}

/// A spreadsheet curls the quotes that are typed into it. Curly ones within straight ones are text.
pub fn with_straight_quotes(selector: &str) -> String {
    match selector.contains(['\'', '"']) {
        true => selector.trim().to_owned(),
        false => selector.trim().replace(['‘', '’'], "'").replace(['“', '”'], "\""),
    }
}

impl Field {
    /// Fails with what is wrong.
    pub fn parse(written: &str) -> Result<Self, String> {
        if !written.contains(['[', ']']) {
            let path = normal_field(written);
            let (elements, attribute) = path.split_once('@').map_or((&*path, None), |(path, name)| (path, Some(name)));
            let steps = elements.split_terminator('/').map(Shape::named).collect();
            let attribute = attribute.map(str::to_owned);
            return Ok(Self { written: path.clone(), path, steps, attribute, selector: None });
        }
        let written = with_straight_quotes(written);
        let written = written.trim_start_matches('/');
        let written =
            written.split_once('/').filter(|(first, _)| local_name(first) == "mods").map_or(written, |(_, rest)| rest);
        let selector = Selector::parse(written).map_err(|error| error.to_string())?;
        let (steps, attribute) = selector.shapes().ok_or_else(|| {
            format!("{written} is no field; name each element on the way, as in note[@type='ownership']")
        })?;
        let attribute = attribute.map(|name| local_name(name).to_owned());
        let names = steps.iter().map(|step| step.name.clone()).chain(attribute.iter().map(|name| format!("@{name}")));
        let path = Vec::from_iter(names).join("/");
        Ok(Self { written: written.to_owned(), path, steps, attribute, selector: Some(selector) })
    }

    pub fn has_tests(&self) -> bool {
        self.selector.is_some()
    }

    /// The name of its last element.
    pub fn name(&self) -> &str {
        self.steps.last().map_or("", |step| &step.name)
    }

    /// The indexes of the elements that its first steps reach, in order.
    pub fn reached_by(&self, steps: usize, top: Element<'_>) -> Vec<usize> {
        if let Some(selector) = &self.selector {
            return selector.reached_by(steps, top);
        }
        let step =
            |outer: Vec<_>, step: &Shape| outer.into_iter().flat_map(|outer| Element::all(outer, &step.name)).collect();
        self.steps.iter().take(steps).fold(vec![top], step).into_iter().map(Element::index).collect()
    }

    /// The indexes of its elements, in order. None if it has no tests, so that any with its path counts.
    pub fn passing(&self, top: Element<'_>) -> Option<Vec<usize>> {
        self.has_tests().then(|| self.reached_by(self.steps.len(), top))
    }

    /// How many of its first steps must be in a record already: an attribute needs its element, and a role its name.
    pub fn steps_to_holder(&self) -> Option<usize> {
        let is_about_name = |pair: &[Shape]| schema::is_name(&pair[0].name) && pair[1].name != "namePart";
        match self.attribute {
            Some(_) => Some(self.steps.len()),
            None => self.steps.windows(2).position(is_about_name).map(|at| at + 1),
        }
    }

    /// True if a value means what it does by its place: as the start of a span, or as the role or part of one name.
    pub fn has_meaningful_places(&self) -> bool {
        self.steps_to_holder().is_some() || schema::is_date(self.name()) || super::heading::PARTS.contains(&self.name())
    }

    /// True if the text names a field in which a record can be given a value.
    pub fn is_fillable(text: &str) -> bool {
        Self::parse(text).is_ok_and(|field| field.obstacle_to_adding().is_none())
    }

    /// Why a record cannot be given a value in it.
    pub fn obstacle_to_adding(&self) -> Option<String> {
        let (field, mut parent) = (&self.written, ("", "mods"));
        for Shape { name, .. } in &self.steps {
            let children = || schema::children(parent.0, parent.1);
            if !children().any(|child| child == name) {
                let fault = format!("a fix cannot add {name} to {}; {}", parent.1, did_you_mean(name, children()));
                return Some(fault.trim_end_matches([' ', ';']).to_owned());
            }
            parent = (parent.1, name);
        }
        let made = &self.steps[self.steps_to_holder().unwrap_or(0)..];
        match &self.attribute {
            _ if self.steps.is_empty() => Some(format!("a fix cannot add {field} to mods")),
            Some(name)
                if name.is_empty() || name == "xmlns" || !name.bytes().all(|byte| byte.is_ascii_alphabetic()) =>
            {
                Some(format!("@{name} is not the name of an attribute"))
            }
            Some(_) => None,
            None if made.iter().any(|step| step.is_vague) => Some(format!(
                "the tests of {field} do not say what a new one should have; use only tests like [@type='local']"
            )),
            None if schema::has_heading(parent.1) => None,
            None => schema::children(parent.0, parent.1)
                .next()
                .map(|child| format!("{field} holds other elements; name one of them, such as {field}/{child}")),
        }
    }
}
