-- Made-up request logs of 90 days: microsecond times, a few of them late, trace ids, addresses and free text.
create table logs as with f as (select i, skew(i, 1, 40) svc, skew(i // 3, 2, 400000) who, skew(i, 3, 25) route, u(i, 4) bad from range(${rows}) t(i))
select timestamp '2025-03-01' + to_microseconds((i * (7776000000000 // ${rows}) - case when u(i, 5) < 0.02 then hash(i, 6) % 7200000000 else hash(i, 6) % 2000000 end)::bigint) logged_at,
 lower(lpad(hex(hash(i // 3, 7)), 16, '0')) trace_id, 'svc-' || svc service, 'node-' || svc || '-' || hash(i, 8) % 12 host,
 ['us-east','us-west','eu-central','ap-south'][1 + (hash(who) % 4)::int] region,
 case when bad < 0.004 then 'ERROR' when bad < 0.03 then 'WARN' when bad < 0.8 then 'INFO' else 'DEBUG' end severity,
 ['GET','GET','POST','PUT','DELETE'][1 + route % 5] verb,
 '/api/v' || 1 + route % 2 || '/' || ['users','orders','items','carts','files'][1 + route // 5] || '/' || hash(i, 9) % 300000 path,
 case when bad < 0.004 then [500,502,503][1 + (hash(i) % 3)::int] when bad < 0.03 then [400,401,404,429][1 + (hash(i) % 4)::int] else 200 end http_code,
 round(exp(6 * pow(u(i, 10), 3)) * (1 + svc % 5), 3)::double took_ms, (200 + 90000 * pow(u(i, 11), 4))::bigint bytes_sent,
 case when who % 7 > 0 then 'user' || who || '@' || ['mail.example','corp.example','uni.example'][1 + who % 3] end email,
 '10.' || hash(who) % 200 || '.' || hash(who, 1) % 256 || '.' || hash(who, 2) % 256 client_ip, u(i, 12) < 0.35 cached,
 case when bad < 0.004 then ['timeout calling svc-','connection refused by svc-','bad reply from svc-'][1 + (hash(i, 13) % 3)::int] || hash(i, 14) % 40 || ' after ' || hash(i, 15) % 5000 || ' ms'
  when bad < 0.03 then 'rejected request ' || hash(i, 16) % 100000000 else 'served ' || hash(i, 17) % 900 || ' rows' end message
from f order by i;
