"""A plain rclpy node that shares no code with the package. It takes and gives one JSON object a line."""

import array
import base64
import collections
import json
import math
import os
import queue
import struct
import sys
import threading
import time

import rclpy
from rclpy.action import ActionClient
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message, serialize_message
from rosidl_runtime_py.utilities import get_action, get_message, get_service

rclpy.init()
node = rclpy.create_node(f'client_{os.getpid()}')
requests = queue.SimpleQueue()
entities = {}
counts = collections.Counter()


def say(**members):
    print(json.dumps(members), flush=True)


def plain(value):
    if hasattr(value, 'get_fields_and_field_types'):
        return {name: plain(getattr(value, name)) for name in value.get_fields_and_field_types()}
    if isinstance(value, bytes):
        return value[0]
    if hasattr(value, 'tolist'):
        return plain(value.tolist())
    if isinstance(value, list):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def converted(kind, value):
    if '/' in kind:
        return fill(get_message(kind)(), value)
    if kind in ('float', 'double'):
        return math.nan if value is None else float(value)
    return value


def fill(message, values):
    kinds = message.get_fields_and_field_types()
    for name, value in values.items():
        if kinds[name] == 'sequence<uint8>':
            value = array.array('B', base64.b64decode(value))
        elif kinds[name].startswith('sequence<'):
            value = [converted(kinds[name][len('sequence<'):-1], item) for item in value]
        elif kinds[name].endswith(']'):
            value = [converted(kinds[name].split('[')[0], item) for item in value]
        else:
            value = converted(kinds[name], value)
        setattr(message, name, value)
    return message


def profile(depth=50, bestEffort=False, latched=False):
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.BEST_EFFORT if bestEffort else ReliabilityPolicy.RELIABLE,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE)


def entity(key, create):
    if key not in entities:
        entities[key] = create()
    return entities[key]


def once(is_ready, act):
    def check():
        if is_ready():
            node.destroy_timer(timer)
            act()
    if is_ready():
        act()
    else:
        timer = node.create_timer(0.02, check)


def publisher(type, topic, qos):
    return entity(('publisher', topic, str(qos)), lambda: node.create_publisher(get_message(type), topic, profile(**qos)))


def advertise(reply, type, topic, qos, listeners):
    created = publisher(type, topic, qos)
    once(lambda: created.get_subscription_count() >= listeners, reply)


def publish(reply, type, topic, qos, message, stamp=False, hertz=0, cut=0, lag=0):
    """`stamp` puts the time of `lag` seconds ago into the header, `hertz` repeats until `cease`, `cut` drops the last bytes."""
    raw = serialize_message(fill(get_message(type)(), message))
    raw = bytearray(raw[:len(raw) - cut])

    def send():
        now = (node.get_clock().now() - Duration(nanoseconds=int(lag * 1e9))).to_msg()
        if stamp:
            # A header comes first, after the four bytes that name the encoding.
            struct.pack_into('=iI', raw, 4, now.sec, now.nanosec)
        sent = time.monotonic()
        publisher(type, topic, qos).publish(bytes(raw))
        counts[topic] += 1
        return {'sent': sent, 'stamp': plain(now) if stamp else None}
    if hertz:
        if ('stream', topic) in entities:
            node.destroy_timer(entities[('stream', topic)])
        entities[('stream', topic)] = node.create_timer(1 / hertz, send)
    reply(send())


def cease(reply, topic):
    node.destroy_timer(entities.pop(('stream', topic)))
    reply(counts[topic])


def subscribe(reply, type, topic, qos, key, brief=False):
    """`brief` reports only the header, which spares Python the work of unpacking a large message."""
    def heard(raw):
        at = time.monotonic()
        message = deserialize_message(raw, get_message('std_msgs/Header' if brief else type))
        say(event=key, at=at, value={'header': plain(message)} if brief else plain(message))
    entities[key] = node.create_subscription(get_message(type), topic, heard, profile(**qos), raw=True)
    reply()


def unsubscribe(reply, key):
    node.destroy_subscription(entities.pop(key))
    reply()


def call(reply, type, name, request):
    service = get_service(type)
    client = entity(('client', name), lambda: node.create_client(service, name))

    def send():
        sent = time.monotonic()
        future = client.call_async(fill(service.Request(), request))
        future.add_done_callback(lambda done: reply({**plain(done.result()), 'sent': sent}))
    once(client.service_is_ready, send)


def goal(reply, type, name, request, key):
    action = get_action(type)
    client = entity(('action', name), lambda: ActionClient(node, action, name))

    def accepted(future):
        entities[key] = future.result()
        entities[key].get_result_async().add_done_callback(lambda done: say(event=f'{key} result', value=plain(done.result())))
        reply()

    def send():
        future = client.send_goal_async(fill(action.Goal(), request), lambda said: say(event=key, value=plain(said.feedback)))
        future.add_done_callback(accepted)
    once(client.server_is_ready, send)


def cancel(reply, key):
    entities[key].cancel_goal_async().add_done_callback(lambda _: reply())


def offer(reply, type, name, key):
    """Serves `name`. Each request is reported, and waits for `answer`."""
    async def asked(_, response):
        counts[key] += 1
        future = entities[(key, counts[key])] = rclpy.Future()
        say(event=key, at=time.monotonic(), value={'number': counts[key]})
        return fill(response, await future)
    entities[key] = node.create_service(get_service(type), name, asked, callback_group=ReentrantCallbackGroup())
    reply()


def answer(reply, key, number, response):
    entities.pop((key, number)).set_result(response)
    wake.trigger()
    reply()


def graph(reply):
    reply([name for name, _ in node.get_topic_names_and_types() + node.get_service_names_and_types()])


VERBS = {verb.__name__: verb for verb in (advertise, publish, cease, subscribe, unsubscribe, call, goal, cancel, offer, answer, graph)}


def serve():
    while not requests.empty():
        request = requests.get()
        number = request.pop('id')
        try:
            VERBS[request.pop('verb')](lambda value=None, number=number: say(id=number, value=value), **request)
        except Exception as error:
            say(id=number, error=repr(error))


def read():
    for line in sys.stdin:
        requests.put(json.loads(line))
        wake.trigger()
    os._exit(0)


wake = node.create_guard_condition(serve)
threading.Thread(target=read, daemon=True).start()
rclpy.spin(node)
