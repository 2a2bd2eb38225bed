//! How much memory there is to load rows into.

/// By what Linux says is free, to the system or its container; elsewhere 8 GB is assumed.
pub fn free_bytes() -> u64 {
    let number_after = |path: &str, label: &str| -> Option<u64> {
        std::fs::read_to_string(path).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    };
    let available = number_after("/proc/meminfo", "MemAvailable:").map_or(8 << 30, |kilobytes| kilobytes << 10);
    let limits = [("/sys/fs/cgroup/memory.max", ""), ("/proc/self/limits", "Max address space")];
    limits.iter().filter_map(|(path, label)| number_after(path, label)).fold(available, u64::min)
}
