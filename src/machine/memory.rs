//! How much memory may be used before the system would end the process for it.

const MB: u64 = 1024 * 1024;
/// Below this it is not worth asking the system.
const NEGLIGIBLE: u64 = 32 * MB;

#[derive(Default)]
pub struct Allowance {
    spent: u64,
    limit: Option<u64>,
}

impl Allowance {
    /// Fails with the limit in megabytes, once that is passed.
    pub fn spend(&mut self, bytes: u64) -> Result<(), u64> {
        self.spent += bytes;
        self.limit = self.limit.or_else(chosen).or_else(|| (self.spent > NEGLIGIBLE).then(|| free() / 4 * 3));
        self.limit.filter(|limit| self.spent > *limit).map_or(Ok(()), |limit| Err(limit / MB))
    }
}

/// What this process holds in memory, or 0 if the system does not say.
pub fn resident() -> u64 {
    let ask = || {
        let (pid, mut system) = (sysinfo::get_current_pid().ok()?, sysinfo::System::new().ok()?);
        let memory = sysinfo::ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(sysinfo::ProcessesToUpdate::Some(&[pid]), false, memory);
        Some(system.process(pid)?.memory())
    };
    ask().unwrap_or_default()
}

fn chosen() -> Option<u64> {
    Some(std::env::var("MODSGRAPH_STORE_MB").ok()?.trim().parse::<u64>().ok()?.saturating_mul(MB))
}

/// The least of what the machine, its container and `ulimit` leave.
fn free() -> u64 {
    let of_system = sysinfo::System::new().ok().map(|mut system| {
        system.refresh_memory();
        // A container's own figure for free memory counts the file cache as used.
        let of_container = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
        [Some(system.available_memory()), of_container]
    });
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let of_process = limits.lines().filter_map(|line| {
        let values = line.strip_prefix("Max data size").or_else(|| line.strip_prefix("Max address space"))?;
        Some(values.split_whitespace().next()?.parse::<u64>().ok()? / 2)
    });
    of_system.into_iter().flatten().flatten().chain(of_process).filter(|bytes| *bytes > 0).min().unwrap_or(u64::MAX)
}
