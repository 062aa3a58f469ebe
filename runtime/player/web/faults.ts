// What has gone wrong and is not over yet, as one message.

/** Says that `source` has a fault, in a visitor's words and with its cause. With no summary, its fault is over. */
export type Report = (source: unknown, summary?: string, why?: unknown) => void;

/** `tell` hears the latest summary and every cause, whenever those change. Both are empty once all is well. */
export function gatherFaults(tell: (summary: string, details: string) => void): Report {
  const faults = new Map<unknown, [summary: string, why: unknown]>();
  let told = "";
  return (source, summary, why) => {
    if (summary) faults.set(source, [summary, why]);
    else faults.delete(source);
    const all = [...faults.values()];
    const details = all.map(([, why]) => why).join("\n");
    if (details !== told) tell(all.pop()?.[0] ?? "", details);
    told = details;
  };
}
