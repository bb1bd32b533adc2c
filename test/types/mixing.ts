// A build tool may be typed against sass-embedded while the user's config uses our values.

import type * as ours from 'sass';
import type * as theirs from 'sass-embedded';

type Both<A, B> = [A, B] extends [B, A] ? true : false;

export const interchangeable: [
  Both<ours.Value, theirs.Value>,
  Both<ours.SassArgumentList, theirs.SassArgumentList>,
  Both<ours.CalculationValue, theirs.CalculationValue>,
  Both<ours.CustomFunction<'async'>, theirs.CustomFunction<'async'>>,
  Both<ours.DeprecationSelector, theirs.DeprecationSelector>,
  Both<ours.Logger, theirs.Logger>,
  Both<ours.Importer, theirs.Importer>,
  Both<ours.FileImporter, theirs.FileImporter>,
] = [true, true, true, true, true, true, true, true];
