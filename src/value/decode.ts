import { proto } from '../protocol/messages';
import type { CalculationValue } from './calculation';
import {
  CalculationInterpolation,
  CalculationOperation,
  OPERATORS,
  SassCalculation,
} from './calculation';
import { colorOf } from './color/color';
import { spaceNamed } from './color/spaces';
import { SassArgumentList, SassList, SEPARATORS } from './list';
import { SassMap } from './map';
import { withUnits } from './number';
import type { HostCallable } from './references';
import { referenceTo, SassFunction, SassMixin, SassModule } from './references';
import { sassFalse, sassNull, sassTrue } from './singletons';
import { SassString } from './string';
import type { Value } from './value';

/** What gives meaning to the ids in the values of one function call. */
export interface CallContext {
  /** Stands for the compilation. */
  readonly compilation: symbol;
  /** The argument lists that the compiler sent in this call, with their ids. */
  readonly argumentLists: Map<SassArgumentList, number>;
  /** The functions that the host has sent in this compilation; the index is the id. */
  readonly hostFunctions: HostCallable[];
}

const REFERENCES = {
  compilerFunction: SassFunction,
  compilerMixin: SassMixin,
  compilerModule: SassModule,
};

export function decodeValue(message: proto.Value | undefined, call: CallContext): Value {
  const wire = message?.value;
  switch (wire?.case) {
    case 'number':
      return withUnits(wire.value.value, wire.value);
    case 'string':
      return new SassString(wire.value.text, { quotes: wire.value.quoted });
    case 'singleton':
      if (wire.value === proto.SingletonValue.NULL) return sassNull;
      return wire.value === proto.SingletonValue.TRUE ? sassTrue : sassFalse;
    case 'color': {
      const { space, channel1, channel2, channel3, alpha } = wire.value;
      const components = [channel1, channel2, channel3, alpha].map((value) => value ?? null);
      return colorOf(components, spaceNamed(space));
    }
    case 'list':
      return new SassList(decodeValues(wire.value.contents, call), {
        separator: SEPARATORS[wire.value.separator],
        brackets: wire.value.hasBrackets,
      });
    case 'argumentList':
      return decodeArgumentList(wire.value, call);
    case 'map':
      return SassMap.ofDistinct(
        wire.value.entries.map(({ key, value }) => [
          decodeValue(key, call),
          decodeValue(value, call),
        ]),
      );
    case 'calculation':
      return decodeCalculation(wire.value);
    case 'compilerFunction':
    case 'compilerMixin':
    case 'compilerModule':
      return referenceTo(REFERENCES[wire.case], {
        compilation: call.compilation,
        id: wire.value.id,
      });
    default:
      throw unknownKind();
  }
}

export function decodeValues(messages: proto.Value[], call: CallContext): Value[] {
  return messages.map((message) => decodeValue(message, call));
}

function decodeArgumentList(wire: proto.Value_ArgumentList, call: CallContext): SassArgumentList {
  const keywords = Object.entries(wire.keywords).map(
    ([name, value]) => [name, decodeValue(value, call)] as const,
  );
  const list = new SassArgumentList(
    decodeValues(wire.contents, call),
    Object.fromEntries(keywords),
    SEPARATORS[wire.separator],
  );
  if (wire.id !== 0) call.argumentLists.set(list, wire.id);
  return list;
}

function decodeCalculation(wire: proto.Value_Calculation): SassCalculation {
  return new SassCalculation(wire.name, wire.arguments.map(decodeOperand));
}

function decodeOperand(message?: proto.Value_Calculation_CalculationValue): CalculationValue {
  const wire = message?.value;
  switch (wire?.case) {
    case 'number':
      return withUnits(wire.value.value, wire.value);
    case 'string':
      return new SassString(wire.value, { quotes: false });
    case 'interpolation':
      return new CalculationInterpolation(wire.value);
    case 'calculation':
      return decodeCalculation(wire.value);
    case 'operation': {
      const { operator, left, right } = wire.value;
      return new CalculationOperation(
        OPERATORS[operator],
        decodeOperand(left),
        decodeOperand(right),
      );
    }
    default:
      throw unknownKind();
  }
}

function unknownKind(): Error {
  return new Error(
    'The compiler passed a kind of value that this version of sasswire does not know.',
  );
}
