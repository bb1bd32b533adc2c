import type { MessageInitShape } from '@bufbuild/protobuf';
import { proto } from '../protocol/messages';
import { wrongType } from '../util/check';
import type { CalculationValue } from './calculation';
import {
  CalculationInterpolation,
  CalculationOperation,
  OPERATORS,
  SassCalculation,
} from './calculation';
import { SassColor } from './color/color';
import type { CallContext } from './decode';
import { SassArgumentList, SassList, SEPARATORS } from './list';
import { SassMap } from './map';
import { SassNumber } from './number';
import { Reference, SassFunction, SassMixin } from './references';
import { SassBoolean, sassNull } from './singletons';
import { SassString } from './string';

// Dart Sass answers a value that it cannot read by exiting, which would fail every compilation in
// the process. So whatever it would refuse is refused here, as the error of one call.

type WireValue = MessageInitShape<typeof proto.ValueSchema>;
type WireKind = NonNullable<WireValue['value']>;
type WireNumber = MessageInitShape<typeof proto.Value_NumberSchema>;
type WireCalculation = MessageInitShape<typeof proto.Value_CalculationSchema>;
type WireOperand = MessageInitShape<typeof proto.Value_Calculation_CalculationValueSchema>;

/** How many messages Dart Sass reads inside one another, counted from a function's result. */
const MAX_DEPTH = 99;

/** The calculations that the protocol carries to the compiler, and their most arguments. */
const MAX_ARGUMENTS = new Map([
  ['calc', 1],
  ['clamp', 3],
  ['min', Infinity],
  ['max', Infinity],
]);

/** The calculations that the compiler sends but does not take back. They return as their CSS. */
const ONE_WAY = /^(abs|a?(sin|cos|tan)|atan2|calc-size|exp|hypot|log|mod|pow|rem|round|sign|sqrt)$/;

/** The outline of a signature. The compiler checks the rest, but cannot point at the call. */
const SIGNATURE = /^[^\s$(].*?\(\s*([$/].*)?\)$/s;

/** `depth` is that of the message returned, which holds another for all but the singletons. */
export function encodeValue(value: unknown, call: CallContext, depth = 1): WireValue {
  checkDepth(depth + 1);
  return { value: encodeKind(value, call, depth) };
}

function encodeKind(value: unknown, call: CallContext, depth: number): WireKind {
  if (value instanceof SassNumber) return { case: 'number', value: encodeNumber(value) };
  if (value instanceof SassString) {
    return { case: 'string', value: { text: value.text, quoted: value.hasQuotes } };
  }
  if (value === sassNull) return { case: 'singleton', value: proto.SingletonValue.NULL };
  if (value instanceof SassBoolean) {
    return { case: 'singleton', value: proto.SingletonValue[value.value ? 'TRUE' : 'FALSE'] };
  }
  if (value instanceof SassColor) {
    const [channel1, channel2, channel3, alpha] = value.components.map((c) => c ?? undefined);
    return { case: 'color', value: { space: value.space, channel1, channel2, channel3, alpha } };
  }
  if (value instanceof SassList) return encodeList(value, call, depth);
  if (value instanceof SassMap) {
    const entries = value.entries.map((entry) => ({
      key: encodeValue(entry[0], call, depth + 3),
      value: encodeValue(entry[1], call, depth + 3),
    }));
    return { case: 'map', value: { entries } };
  }
  if (value instanceof SassCalculation) {
    if (ONE_WAY.test(value.name)) return { case: 'string', value: { text: value.toString() } };
    return { case: 'calculation', value: encodeCalculation(value, depth + 1) };
  }
  if (value instanceof Reference) return encodeReference(value, call);
  const what =
    depth === 1 ? "A custom function's result" : "Everything in a custom function's result";
  throw wrongType(what, 'a sass.Value of the package that is compiling', value);
}

function encodeNumber({ value, numerators, denominators }: SassNumber): WireNumber {
  return { value, numerators: numerators as string[], denominators: denominators as string[] };
}

function encodeList(list: SassList, call: CallContext, depth: number): WireKind {
  // An id is good for one call only; a list kept from an earlier one goes as a copy.
  const id = call.argumentLists.get(list as SassArgumentList);
  if (id !== undefined) return { case: 'argumentList', value: { id } };

  const separator = SEPARATORS.indexOf(list.separator);
  const contents = list.elements.map((item) => encodeValue(item, call, depth + 2));
  if (!(list instanceof SassArgumentList)) {
    return { case: 'list', value: { separator, contents, hasBrackets: list.hasBrackets } };
  }
  const keywords = Object.fromEntries(
    list.keywordEntries.map(([name, value]) => [name, encodeValue(value, call, depth + 3)]),
  );
  return { case: 'argumentList', value: { separator, contents, keywords } };
}

function encodeReference(reference: Reference, call: CallContext): WireKind {
  const { target } = reference;
  if ('callback' in target) {
    if (!SIGNATURE.test(target.signature)) {
      throw new Error(
        `Invalid signature "${target.signature}": expected one like name($a, $b: 1).`,
      );
    }
    const id = call.hostFunctions.push(target) - 1;
    return { case: 'hostFunction', value: { id, signature: target.signature } };
  }
  if (target.compilation !== call.compilation) {
    throw new Error(`This ${reference.constructor.name} belongs to another compilation.`);
  }
  const value = { id: target.id };
  if (reference instanceof SassFunction) return { case: 'compilerFunction', value };
  return { case: reference instanceof SassMixin ? 'compilerMixin' : 'compilerModule', value };
}

function encodeCalculation({ name, operands }: SassCalculation, depth: number): WireCalculation {
  const max = MAX_ARGUMENTS.get(name);
  if (max === undefined) throw new Error(`"${name}" is not a recognized calculation type.`);
  if (operands.length === 0 || operands.length > max) {
    throw new Error(`${name}() cannot have ${operands.length} arguments.`);
  }
  return { name, arguments: operands.map((operand) => encodeOperand(operand, depth + 1)) };
}

function encodeOperand(operand: CalculationValue, depth: number): WireOperand {
  checkDepth(depth + 1);
  if (operand instanceof SassNumber)
    return { value: { case: 'number', value: encodeNumber(operand) } };
  if (operand instanceof CalculationInterpolation) {
    return { value: { case: 'interpolation', value: operand.value } };
  }
  if (operand instanceof CalculationOperation) {
    const value = {
      operator: OPERATORS.indexOf(operand.operator),
      left: encodeOperand(operand.left, depth + 2),
      right: encodeOperand(operand.right, depth + 2),
    };
    return { value: { case: 'operation', value } };
  }
  if (operand instanceof SassCalculation && !ONE_WAY.test(operand.name)) {
    const [first] = operand.operands;
    if (operand.name === 'calc' && first instanceof SassString && first.text === '') {
      throw new Error('A calc() inside another calculation cannot be empty.');
    }
    return { value: { case: 'calculation', value: encodeCalculation(operand, depth + 1) } };
  }
  return { value: { case: 'string', value: operand.toString() } };
}

function checkDepth(depth: number): void {
  if (depth <= MAX_DEPTH) return;
  throw new Error(
    "A custom function's result is nested too deeply: the compiler reads at most " +
      `${Math.floor((MAX_DEPTH - 2) / 2)} levels of lists, or ${Math.floor((MAX_DEPTH - 2) / 3)} of maps.`,
  );
}
