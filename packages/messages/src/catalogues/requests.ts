import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  takesNoBody: [
    "A {method} takes no body. Its parameters go in the query.",
    "{method} 请求不接受请求体。它的参数应放在查询字符串中。",
  ],
  multipart: [
    "The body is a multipart form. Send the file's bytes alone, as `curl -T` does.",
    "请求体是 multipart 表单。请像 `curl -T` 那样只发送文件内容。",
  ],
  bodyTooLarge: [
    "The body has {declared} bytes, and the limit is {limit}.",
    "请求体有 {declared} 字节，而上限是 {limit} 字节。",
  ],
  stalled: [
    "Nothing came for {seconds} seconds, after {length} bytes of the body.",
    "收到请求体的 {length} 字节后，{seconds} 秒内再无数据。",
  ],
  bodyPastLimit: ["The body is past the limit of {limit} bytes.", "请求体超过了 {limit} 字节的上限。"],
  bodyCut: ["The connection closed after {length} bytes of the body.", "收到请求体的 {length} 字节后连接关闭。"],
  stopping: ["The server is stopping.", "服务器正在停止。"],
  seeLog: ["See request {id} in its log.", "请在服务器日志中查看请求 {id}。"],
  noRoute: [
    "There is no route {method} {path}. /openapi.json lists the routes.",
    "没有路由 {method} {path}。/openapi.json 列出了所有路由。",
  ],
  headersTooLong: ["The request's address and headers are too long.", "请求的地址和请求头过长。"],
  notHttp: ["The request cannot be read as HTTP: {message}.", "无法按 HTTP 读取该请求：{message}。"],
  andMore: ["and {n} more", "另有 {n} 项"],
  repeated: ["is given more than once", "给出了不止一次"],
  routeTakes: ["{Cause}. The route takes {known}.", "{Cause}。该路由接受 {known}。"],
  routeTakesNone: ["{Cause}. The route takes none.", "{Cause}。该路由不接受任何参数。"],
  hinted: ["{Cause}. Did you mean {Matches}?", "{Cause}。是否想写 {Matches}？"],
  jobNodeSilent: ["The node that has the job does not answer.", "执行该任务的节点没有响应。"],
  rateLimited: [
    "A user may make {n} commits a second. Send this one again.",
    "每位用户每秒最多可提交 {n} 次。请重新发送此提交。",
  ],
  emptyBody: ["There is no JSON: the body is empty.", "没有 JSON：请求体为空。"],
  notJson: ["This is not JSON: {reason}.", "这不是 JSON：{reason}。"],
  proto: ['There is no field or attribute named "__proto__".', "没有名为“__proto__”的字段或属性。"],
  notUtf8: [
    "The JSON is not in UTF-8. Save or send it in that encoding.",
    "该 JSON 不是 UTF-8 编码。请用该编码保存或发送。",
  ],
  tooDeep: [
    "The JSON is nested more than {limit} deep, at position {at}.",
    "JSON 在位置 {at} 处的嵌套超过了 {limit} 层。",
  ],
  fieldTwice: [
    "The field {field} is given twice, the second time at position {at}.",
    "字段 {field} 给出了两次，第二次在位置 {at}。",
  ],
  needsUpgrade: [
    "This route is a WebSocket. A proxy must pass on the Upgrade header.",
    "此路由是 WebSocket。代理必须转发 Upgrade 请求头。",
  ],
  noBranchId: ["The model has no branch with that id.", "模型中没有此 ID 的分支。"],
  takenOver: ["A newer connection took over this session.", "一个更新的连接接管了此会话。"],
  noHello: ["No hello came within {ms} ms.", "{ms} 毫秒内没有收到 hello。"],
  helloFirst: ["The first message must be a hello.", "第一条消息必须是 hello。"],
  clientAhead: [
    "The client has seen revision {after}, but the model ends at {revision}.",
    "客户端已见过版本 {after}，但模型止于版本 {revision}。",
  ],
  secondHello: ["This connection has had its hello.", "此连接已发送过 hello。"],
  helloTooLarge: ["A hello may have {n} bytes at most.", "hello 最多可有 {n} 字节。"],
  tooManyLoaded: [
    "A client may have {n} entities loaded. Release some.",
    "一个客户端最多可加载 {n} 个实体。请释放一些。",
  ],
  causeInLog: ["The cause is in the server's log.", "原因见服务器日志。"],
  noNats: ["This node cannot reach NATS.", "此节点无法连接 NATS。"],
  noLongerReader: ["You may no longer read this model.", "您已无权读取此模型。"],
  rightsChanged: ["Your rights in this project have changed.", "您在此项目中的权限已改变。"],
  commitTooHeavy: [
    "The server ran out of memory {n} times while it held this commit. Do less at once, or raise --memory-budget.",
    "服务器处理此提交时 {n} 次耗尽内存。请减少单次操作的量，或提高 --memory-budget。",
  ],
  otherProtocol: [
    "This server speaks protocol {ours}, and not {theirs}.",
    "此服务器使用协议 {ours}，而不是 {theirs}。",
  ],
  messageTooLarge: ["A message may have {n} bytes at most.", "一条消息最多可有 {n} 字节。"],
  awarenessTooLarge: ["An awareness state may have {n} bytes at most.", "awareness 状态最多可有 {n} 字节。"],
  awarenessNotObject: ["An awareness state must be a JSON object or null.", "awareness 状态必须是 JSON 对象或 null。"],
  tokenInAddress: ["Give a token in the address, as `?token=TOKEN`.", "请在地址中以 `?token=TOKEN` 的形式给出令牌。"],
  badYjsAddress: [
    "The address must end in /yjs/ and the entity's GlobalId.",
    "地址必须以 /yjs/ 加实体的 GlobalId 结尾。",
  ],
  notYjs: [
    "The message is not of the Yjs sync or awareness protocol: {Cause}.",
    "该消息不属于 Yjs 的同步或 awareness 协议：{Cause}。",
  ],
  unknownType: ["Unknown type {type}", "未知的类型 {type}"],
  unknownStep: ["Unknown step {step}", "未知的步骤 {step}"],
  tooManyStates: ["More than {n} awareness states", "awareness 状态超过 {n} 个"],
  awarenessRange: ["Awareness id or clock out of range", "awareness 的 ID 或时钟超出范围"],
  /** Names the place of a fault, so that the dots of a path are not read as the ends of sentences. */
  inPart: [
    "{part, select, body {body} query {query} path {path} other {headers}}{steps}: {Cause}",
    "{part, select, body {body} query {query} path {path} other {headers}}{steps}：{Cause}",
  ],
  statusOnly: [
    "This process runs no sync, and answers only /healthz and /metrics.",
    "此进程不运行同步服务，只响应 /healthz 和 /metrics。",
  ],
});
