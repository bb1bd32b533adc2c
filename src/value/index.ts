import { recognizeInCopies } from '../util/copies';
import { CalculationInterpolation, CalculationOperation, SassCalculation } from './calculation';
import { SassColor } from './color/color';
import { SassArgumentList, SassList } from './list';
import { SassMap } from './map';
import { SassNumber } from './number';
import { Reference, SassFunction, SassMixin, SassModule } from './references';
import { SassBoolean, SassNull } from './singletons';
import { SassString } from './string';
import { Value } from './value';

export {
  CalculationInterpolation,
  CalculationOperation,
  SassArgumentList,
  SassBoolean,
  SassCalculation,
  SassColor,
  SassFunction,
  SassList,
  SassMap,
  SassMixin,
  SassModule,
  SassNumber,
  SassString,
  Value,
};
export { sassFalse, sassNull, sassTrue } from './singletons';
export type { CalculationOperator, CalculationValue } from './calculation';
export type { GamutMapMethod } from './color/gamut';
export type { HueInterpolationMethod } from './color/interpolate';
export type {
  ChannelName,
  ChannelNameHsl,
  ChannelNameHwb,
  ChannelNameLab,
  ChannelNameLch,
  ChannelNameRgb,
  ChannelNameXyz,
  ColorSpaceHsl,
  ColorSpaceHwb,
  ColorSpaceLab,
  ColorSpaceLch,
  ColorSpaceRgb,
  ColorSpaceXyz,
  KnownColorSpace,
  PolarColorSpace,
  RectangularColorSpace,
} from './color/spaces';
export type { ListSeparator } from './list';

for (const [name, type] of Object.entries({
  CalculationInterpolation,
  CalculationOperation,
  Reference,
  SassArgumentList,
  SassBoolean,
  SassCalculation,
  SassColor,
  SassFunction,
  SassList,
  SassMap,
  SassMixin,
  SassModule,
  SassNull,
  SassNumber,
  SassString,
  Value,
})) {
  // Libraries tell values apart by `constructor.name`, and bundlers rename classes.
  Object.defineProperty(type, 'name', { value: name });
  recognizeInCopies(type, name);
}
