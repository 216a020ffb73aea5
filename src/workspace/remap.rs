//! Makes audits again from the stored XML.

use rustc_hash::FxHashSet;

use super::Workspace;
use super::audit::{EncodedAudit, STAMP};
use super::database::{self, execute};
use crate::error::Result;
use crate::observer::Observer;
use crate::resource_type::Lineage;

impl Workspace {
    pub fn has_current_audits(&self) -> Result<bool> {
        Ok(database::setting::<String>(&self.connection, "audits")?.is_some_and(|stamp| stamp == STAMP))
    }

    /// The caller must [`Self::remap`] before it commits.
    pub fn forget_audits(&self) -> Result<()> {
        self.connection.execute_batch("DELETE FROM audit; DELETE FROM leftovers;")?;
        database::set(&self.connection, "audits", &STAMP)
    }

    /// Audits every record that has no audit.
    pub fn remap(&self, observer: &dyn Observer) -> Result<()> {
        let keys = self.keys("SELECT key FROM record WHERE key NOT IN (SELECT key FROM audit)")?;
        if keys.is_empty() {
            return Ok(());
        }
        observer.begin("Mapping", Some(keys.len() as u64));
        let (rules, mut shapes) = (&self.rules, FxHashSet::default());
        self.reread(&keys, &|record| EncodedAudit::new(&record, rules), &mut |key, encoded| {
            observer.advance(1);
            self.replace_audit(key, &encoded, &mut shapes)
        })
    }

    /// `shapes` are the leftovers known to be stored.
    pub fn store_audit(&self, key: i64, encoded: &EncodedAudit, shapes: &mut FxHashSet<i64>) -> Result<()> {
        let EncodedAudit { audit, digest, has_private, has_private_id, describes, shape, leftovers, .. } = encoded;
        let upsert = "INSERT INTO audit VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT DO UPDATE
            SET digest = ?2, has_private = ?3, has_private_id = ?4, describes = ?5, content = ?6
            WHERE digest != ?2 OR has_private != ?3 OR has_private_id != ?4 OR content != ?6";
        execute(&self.connection, upsert, (key, digest, has_private, has_private_id, describes, audit))?;
        if shapes.insert(*shape) {
            execute(&self.connection, "INSERT OR IGNORE INTO leftovers VALUES (?, ?)", (shape, leftovers))?;
        }
        Ok(())
    }

    pub fn replace_audit(&self, key: i64, encoded: &EncodedAudit, shapes: &mut FxHashSet<i64>) -> Result<()> {
        let update = "UPDATE record SET inherits = ?1 WHERE key = ?2 AND inherits != ?1";
        execute(&self.connection, update, (encoded.inherits, key))?;
        self.store_audit(key, encoded, shapes)
    }

    /// A record may have come before the objects above it, so whatever may inherit a default or a rule is audited again.
    pub fn follow_structure(&mut self) -> Result<()> {
        const AUDITED_UNDER: &str = "holders of rules";
        let lineage = self.lineage()?;
        if !(lineage.is_empty() && self.rules.lineage.is_empty()) {
            self.connection.execute("DELETE FROM audit WHERE key IN (SELECT key FROM record WHERE inherits)", [])?;
        }
        self.rules.lineage = lineage;
        let holders = self.holders(self.rules.value_fixes.rules.collections_with_descendants())?;
        // The digest is stored, since a harvest that was cut short has audited under other holders.
        let digest = format!("{:x}", xxhash_rust::xxh3::xxh3_64(database::to_json(&holders).as_bytes()));
        if !holders.is_empty()
            && database::setting::<String>(&self.connection, AUDITED_UNDER)?.as_ref() != Some(&digest)
        {
            self.connection.execute("DELETE FROM audit WHERE key IN (SELECT key FROM link)", [])?;
            database::set(&self.connection, AUDITED_UNDER, &digest)?;
        }
        self.rules.value_fixes.rules.holders = holders;
        Ok(())
    }

    /// The links of the objects that have something below them. Without defaults nothing is inherited.
    pub fn lineage(&self) -> Result<Lineage> {
        let mut lineage = Lineage::default();
        if !self.rules.defaults.is_empty() {
            let query =
                "SELECT child, parent FROM link WHERE child IN (SELECT parent FROM link) ORDER BY child, parent";
            for link in self.connection.prepare(query)?.query_map([], |row| row.try_into())? {
                let (child, parent): (String, String) = link?;
                lineage.link(&child, &parent);
            }
        }
        Ok(lineage)
    }
}
