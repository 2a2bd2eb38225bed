//! How much memory there is to load rows into.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, RefreshKind, System};

/// Left for symbols, pictures and the graphics driver, or half of what is free if that is less.
const HEADROOM_BYTES: u64 = 512 << 20;

/// What the system, the container and the process's own limits leave free, less some headroom.
pub fn free_bytes() -> u64 {
    let memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    // Where the system is not known, nothing is refused for its sake.
    let mut system = System::new_with_specifics(memory).ok().filter(|system| system.total_memory() > 0);
    let (of_system, of_container) =
        (system.as_ref().map(System::available_memory), system.as_mut().and_then(in_cgroup));
    let [limits, status] =
        ["limits", "status"].map(|name| std::fs::read_to_string(format!("/proc/self/{name}")).unwrap_or_default());
    let free = [of_system, of_container, under_limits(&limits, &status)].into_iter().flatten().min();
    free.map_or(u64::MAX, |free| free - HEADROOM_BYTES.min(free / 2))
}

/// What the limit of a container or a batch job leaves. Files that it has read do not count, since they give way.
fn in_cgroup(system: &mut System) -> Option<u64> {
    let process = sysinfo::get_current_pid().ok().filter(|_| cfg!(target_os = "linux"))?;
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, nothing);
    let limits = system.process(process)?.cgroup_limits().or_else(|| system.cgroup_limits())?;
    Some(limits.total_memory.saturating_sub(limits.rss))
}

/// What `ulimit -v` and `ulimit -d` leave, by two of Linux's reports on a process.
fn under_limits(limits: &str, status: &str) -> Option<u64> {
    let number_after =
        |text: &str, label: &str| text.split_once(label)?.1.split_whitespace().next()?.parse::<u64>().ok();
    let left = |(limit, used)| Some(number_after(limits, limit)?.saturating_sub(number_after(status, used)? << 10));
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(left).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_process_has_mapped_is_taken_from_its_limits() {
        let limits = |data: &str, address: &str| {
            format!("Max data size   {data}   unlimited   bytes\nMax address space   {address}   unlimited   bytes\n")
        };
        let status = "VmPeak:\t 9000 kB\nVmSize:\t 3000 kB\nVmData:\t 1000 kB\n";
        assert_eq!(under_limits(&limits("unlimited", "unlimited"), status), None);
        assert_eq!(under_limits(&limits("unlimited", "4096000"), status), Some(1_024_000));
        assert_eq!(under_limits(&limits("1025000", "4096000"), status), Some(1000));
        assert_eq!(under_limits(&limits("unlimited", "1000"), status), Some(0));
    }
}
