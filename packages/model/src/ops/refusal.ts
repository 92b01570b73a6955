/** An op that cannot be carried out. The commit reports it as a finding of the rule `Op.<rule>`. */
export class OpRefusal extends Error {
  constructor(
    readonly rule: string,
    message: string,
    readonly instance?: number,
    readonly choices?: string[],
  ) {
    super(message);
  }
}

export class UnknownKey extends OpRefusal {
  constructor(readonly key: string) {
    super("UnknownEntity", `The model has nothing with the key '${key}'`);
  }
}
