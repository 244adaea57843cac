import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** In cgroup v2 one file holds "quota period"; v1 has a file for each. No quota is "max" or -1. */
function quotaIn(folder: string): number {
  const both =
    read(`${folder}/cpu.max`) ||
    `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
  const [quota, period] = both.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The tightest CPU quota on this process's control group or any group above it. */
export function cgroupQuota(root = ''): number {
  let tightest = Infinity;
  for (const [, controllers, group] of read(`${root}/proc/self/cgroup`).matchAll(
    /^\d+:([^:]*):(\/.*)$/gm,
  )) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    const mount = `${root}/sys/fs/cgroup${controllers && '/cpu'}`;
    for (let path = group; ; path = posix.dirname(path)) {
      tightest = Math.min(tightest, quotaIn(mount + path));
      if (path === '/') break;
    }
  }
  return tightest;
}

/** Node's count follows the affinity mask, but not every version's follows a container's quota. */
export function usableCpus(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cgroupQuota())));
}
