use crate::table::Table;

/// The result of a report or a query. [`Workspace`](crate::Workspace) has an example.
#[derive(Debug, Clone)]
pub struct Rows(pub(super) Table);

impl Rows {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.0.columns
    }

    /// Each row's cells as text, which is empty where there is no value.
    pub fn iter(&self) -> impl Iterator<Item = Vec<&str>> {
        self.0.rows.iter().map(|row| row.texts().collect())
    }
}
