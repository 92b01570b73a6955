import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  refusedAddress: [
    "{address} is a {kind, select, loopback {loopback} private {private} linkLocal {link-local} multicast {multicast} other {reserved}} address",
    "{address} 是{kind, select, loopback {环回} private {私有} linkLocal {链路本地} multicast {组播} other {保留}}地址",
  ],
  notAddress: ["{address} is not an IP address", "{address} 不是 IP 地址"],
  badAllowed: [
    "''{entry}'' is not an address, a range such as 10.1.0.0/16, or a host name.",
    "“{entry}”不是地址、10.1.0.0/16 这样的范围或主机名。",
  ],
  remedy: [
    "The server allows it only with --allow-private-webhooks or --allow-webhooks-to.",
    "服务器只有在使用 --allow-private-webhooks 或 --allow-webhooks-to 时才允许它。",
  ],
  notUrl: ["It is not a URL.", "它不是 URL。"],
  notHttp: ["It must be http or https, and not {protocol}", "它必须是 http 或 https，而不是 {protocol}"],
  barePercent: ["A % in its user name or password must be written as %25.", "其用户名或密码中的 % 必须写作 %25。"],
  loopbackName: ["{host} is a loopback name. {Remedy}", "{host} 是环回名称。{Remedy}"],
  noAddress: ["{host} has no address.", "{host} 没有对应的地址。"],
  hostRefused: ["{host} is refused: {Cause}. {Remedy}", "{host} 被拒绝：{Cause}。{Remedy}"],
  noFindings: [
    "a webhook cannot filter on findings. Ask for the events findings.added and findings.fixed",
    "Webhook 不能按检查结果筛选。请订阅事件 findings.added 和 findings.fixed",
  ],
  projectEvent: ["only a webhook on a project hears of {event}", "只有项目上的 Webhook 才会收到 {event}"],
  badId: [
    "{id} is {inModel, select, true {neither a GlobalId nor a key in this model} other {not a GlobalId}}",
    "{id} {inModel, select, true {既不是 GlobalId，也不是此模型中的键} other {不是 GlobalId}}",
  ],
  noClass: ["{schema} has no class {name}.{Hint}", "{schema} 中没有类 {name}。{Hint}"],
  serverEvents: [
    "a webhook on the server hears only of model.imported. Subscribe on a model for more",
    "服务器上的 Webhook 只会收到 model.imported。要接收更多事件，请在模型上订阅",
  ],
  noEntityYet: ["The model has no entity {id} at present.", "模型目前没有实体 {id}。"],
  noField: ["Neither the model nor the standard has a field {path}.{Hint}", "模型和标准中都没有字段 {path}。{Hint}"],
  moreOfThese: ["There are {n} more of these.", "此类情况另有 {n} 项。"],
  noEffect: ["The filter's {key} have no effect on {Events}.", "筛选条件中的 {key} 对 {Events} 不起作用。"],
  tooManySecrets: [
    "{n} secrets sign already. Wait, or rotate with an overlap of 0.",
    "已有 {n} 个密钥在签名。请等待，或在轮换时将重叠时间设为 0。",
  ],
  tooManyOnServer: [
    "A server holds at most {n} webhooks. Delete one first.",
    "一个服务器最多可有 {n} 个 Webhook。请先删除一个。",
  ],
  forImports: ["for imports", "针对导入"],
  onOne: [
    "on one {ofProject, select, true {project} other {model}}",
    "每个{ofProject, select, true {项目} other {模型}}",
  ],
  tooMany: ["At most {n} webhooks {Place}. Delete one first.", "{Place}最多可有 {n} 个 Webhook。请先删除一个。"],
  tooManyPending: [
    "{n} test events and redeliveries are waiting for this webhook already.",
    "已有 {n} 个测试事件和重新投递在等待此 Webhook。",
  ],
  fitsNoModel: [
    "The query fits none of the project's models at present. {Cause}",
    "该查询目前不适用于项目中的任何模型。{Cause}",
  ],
  projectAfter: [
    "body.after: a project has no revisions. 0 sends all its history too",
    "body.after：项目没有版本。设为 0 会同时发送它的全部历史",
  ],
  modelOnlyOnProject: ["body.model: only a webhook on a project takes it", "body.model：只有项目上的 Webhook 才接受它"],
  whichModel: ["body.model: say which model's revision it is", "body.model：请指明这是哪个模型的版本"],
  serverAfter: [
    "body.after: the server has no revisions. 0 sends the earlier imports too",
    "body.after：服务器没有版本。设为 0 会同时发送更早的导入",
  ],
  noRevision: ["There is no revision {revision}: the newest is {newest}.", "没有版本 {revision}：最新的是 {newest}。"],
  modelLacksRevision: ["The model has no revision {revision}.", "模型没有版本 {revision}。"],
  receiverAnswered: ["The receiver answered {status}.{Note}", "接收方返回了 {status}。{Note}"],
  noRedirects: [" Redirects are not followed.", "不会跟随重定向。"],
  timedOut: ["Timed out after {ms} ms.", "{ms} 毫秒后超时。"],
  aborted: ["The attempt was aborted.", "此次尝试已中止。"],
  closedEarly: ["The connection closed without an answer.", "连接已关闭，没有收到响应。"],
  noSuchEvent: [
    "Revision {revision} has no such event for this webhook's filter.",
    "版本 {revision} 中没有符合此 Webhook 筛选条件的该事件。",
  ],
  deleted: ["The webhook was deleted.", "该 Webhook 已被删除。"],
});
