import type { Field } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { HopFloors } from './hop-floors.js';
import { hopTimesOf, type HopTimes } from './hop-times.js';
import { screenField, type Screened } from './screen.js';
import { siteOf, type Site } from './site.js';

/** What is to be planned, as plain data. */
export interface PlanningJob {
  readonly field: Field;
  readonly parameters: Parameters;
  readonly alreadyPicked: readonly number[];
}

/** What the tasks of a job share. Each thread makes its own. */
export interface Workspace extends Screened {
  readonly parameters: Parameters;
  readonly site: Site;
  readonly floors: HopFloors;
  readonly hopTimes: HopTimes;
}

export function workspaceOf({ field, parameters, alreadyPicked }: PlanningJob): Workspace {
  const site = siteOf(field, parameters);
  const screened = screenField(field, site, parameters, alreadyPicked);
  const floors = new HopFloors(screened.problem, site.canopy);
  return { ...screened, parameters, site, floors, hopTimes: hopTimesOf(screened.problem, site, floors) };
}
