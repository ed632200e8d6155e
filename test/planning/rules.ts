// The four safety rules, checked by brute force with none of the planner's or the verifier's code.
const SLACK = 0.02;
const mm = (point) => point.map((value) => value * 1000);
const flat = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const apart = (a, b) => Math.hypot(flat(a, b), a[2] - b[2]);

/** Each arm's steps, with the points that they pass and the dwells that they make. */
export function trace(plan, parameters, starts) {
  return parameters.arms.map((name, k) => {
    const { home, origin, axis_sign: signs } = parameters.arm[name];
    let at = starts?.[k] ?? mm(home);
    const start = at;
    const steps = plan.arms[k].steps.map((step) => {
      const path = [at];
      let dwell = 0;
      for (const line of step.gcode) {
        const words = Object.fromEntries(line.split(' ').map((word) => [word[0], Number(word.slice(1))]));
        if (words.G === 1) path.push((at = [words.X, words.Y, words.Z].map((v, i) => v * signs[i] + origin[i] * 1000)));
        if (words.G === 4) dwell += parameters.dialect === 'marlin' ? words.P / 1000 : words.P;
      }
      return { ...step, path, dwell };
    });
    return { name, start, steps, end: at };
  });
}

export function accountingBreaches(plan, arms, field, parameters) {
  const picks = arms.flatMap((arm) => arm.steps).filter((step) => step.pick !== null);
  const named = [...picks.map((step) => step.pick), ...plan.skipped.map((skip) => skip.index)].sort((a, b) => a - b);
  return [
    ...(named.join() === field.points.map((_, i) => i).join() ? [] : [`accounts for ${named}`]),
    ...picks
      .filter(
        (step) =>
          !(apart(step.path.at(-1), mm(field.points[step.pick])) < SLACK && step.dwell >= parameters.pick_time - 1e-9),
      )
      .map((step) => `misses flower ${step.pick}`),
  ];
}

export function reachBreaches(arms, parameters) {
  return arms.flatMap(({ name, steps, end }) => {
    const [home, min, max] = ['home', 'reach_min', 'reach_max'].map((key) => mm(parameters.arm[name][key]));
    const outside = steps
      .flatMap((step) => step.path)
      .filter((p) => p.some((v, i) => !(v > min[i] - SLACK && v < max[i] + SLACK)));
    return [
      ...outside.map((p) => `${name} is out at ${p}`),
      ...(apart(end, home) < SLACK ? [] : [`${name} ends at ${end}`]),
    ];
  });
}

/** Every section of the tool as it was declared, in millimetres. */
const sectionsOf = ({ tool_body: pairs }) =>
  mm(pairs).flatMap((v, i, all) => (i % 2 ? [] : [{ up: v, wide: all[i + 1] }]));

export function canopyBreaches(arms, field, parameters, liftsFirst = false) {
  const [radius, height] = mm([parameters.clearance_radius, parameters.clearance_height]);
  const heads = [...field.points.filter((p) => p.every(Number.isFinite)), ...(field.obstacles ?? [])].map(mm);
  const nozzle = Math.max(...sectionsOf(parameters).map(({ up, wide }) => (up === 0 || up < height ? wide : 0)));
  const breaches = [];
  for (const { name, start, steps } of arms) {
    const feet = [
      liftsFirst && start,
      ...steps.filter((step) => step.pick !== null).map((step) => mm(field.points[step.pick])),
    ];
    let picked = 0;
    for (const { path, pick } of steps) {
      path.slice(1).forEach((to, i) => {
        const from = path[i];
        const isStrokeOn = (foot) => foot && [from, to].every((p) => flat(p, foot) < SLACK && p[2] > foot[2] - SLACK);
        const foot = [feet[picked], feet[picked + 1]].find(isStrokeOn);
        const samples = Math.ceil(apart(from, to));
        for (const { up, wide } of sectionsOf(parameters)) {
          // On a stroke the nozzle may enter a clearance, but it may touch nothing except the flower that it picks.
          const isExcused = foot && wide <= nozzle;
          if (isExcused && wide === 0) continue;
          const [aside, above] = isExcused ? [wide, -up] : [radius + wide, height - up];
          const near = heads
            .filter((head) => flat(head, from) < flat(from, to) + aside + (head[3] ?? 0))
            .filter(
              (head) => !isExcused || (foot !== start && apart(head, foot) > parameters.merge_distance * 1000 + SLACK),
            );
          for (let s = 0; s <= samples && near.length > 0; s++) {
            const p = from.map((v, axis) => v + ((to[axis] - v) * s) / samples);
            const head = near.find((h) => p[2] < h[2] + above - SLACK && flat(h, p) < aside + (h[3] ?? 0) - SLACK);
            if (head)
              return void breaches.push(`${name} at ${p}, ${up} mm up the tool, is inside the clearance of ${head}`);
          }
        }
      });
      if (pick !== null) picked++;
    }
  }
  return breaches;
}

/** Runs the steps with one arm after another stalling at random, taking a running arm to be everywhere on its step. */
export function separationBreaches(arms, parameters, random) {
  const done = arms.map(() => 0);
  const running = arms.map(() => false);
  const xsOf = (k) =>
    (running[k] ? arms[k].steps[done[k]].path : [arms[k].steps[done[k] - 1]?.path.at(-1) ?? arms[k].start]).map(
      (p) => p[0],
    );
  const isReleased = (step) => step?.after.every(({ arm, step: index }) => done[parameters.arms.indexOf(arm)] > index);
  const widest = Math.max(parameters.carriage_width * 1000, ...sectionsOf(parameters).map(({ wide }) => 2 * wide));
  let paces = [];
  for (let event = 0; ; event++) {
    if (event % 12 === 0) paces = arms.map(() => random() ** 4);
    const able = arms.map((_, k) => k).filter((k) => running[k] || isReleased(arms[k].steps[done[k]]));
    if (able.length === 0) return arms.every((arm, k) => done[k] === arm.steps.length) ? [] : [`deadlock at ${done}`];
    const [{ k }] = able.map((k) => ({ k, urge: paces[k] * random() })).sort((a, b) => b.urge - a.urge);
    if (running[k]) done[k]++;
    running[k] = !running[k];
    for (let left = 0; left + 1 < arms.length; left++) {
      const gap = Math.min(...xsOf(left + 1)) - Math.max(...xsOf(left));
      if (gap < parameters.min_separation * 1000 - SLACK || gap < widest)
        return [`arms ${left} and ${left + 1} are ${gap} mm apart at ${done}`];
    }
  }
}

export function breaches(plan, field, parameters, random, starts) {
  const arms = trace(plan, parameters, starts);
  return [
    ...accountingBreaches(plan, arms, field, parameters),
    ...reachBreaches(arms, parameters),
    ...canopyBreaches(arms, field, parameters, starts !== undefined),
    ...Array.from({ length: 6 }, () => separationBreaches(arms, parameters, random)).flat(),
  ];
}
