// A good ordinary solution: scanf, binary search over the sorted costs, Hopcroft-Karp.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

const int MOST = 250, NEVER = 2147483647;
int humans, aliens, cost[MOST][MOST], attacker[MOST], target[MOST], depth[MOST];
vector<int> edges[MOST];

bool layer() {
    int queue[MOST], size = 0;
    for (int j = 0; j < aliens; j++) {
        depth[j] = attacker[j] < 0 ? 0 : -1;
        if (attacker[j] < 0) queue[size++] = j;
    }
    bool found = false;
    for (int head = 0; head < size; head++)
        for (int i : edges[queue[head]]) {
            if (target[i] < 0) found = true;
            else if (depth[target[i]] < 0) {
                depth[target[i]] = depth[queue[head]] + 1;
                queue[size++] = target[i];
            }
        }
    return found;
}

bool augment(int j) {
    for (int i : edges[j])
        if (target[i] < 0 || (depth[target[i]] == depth[j] + 1 && augment(target[i]))) {
            target[i] = j;
            attacker[j] = i;
            return true;
        }
    depth[j] = -1;
    return false;
}

bool conquered_by(int year) {
    for (int j = 0; j < aliens; j++) {
        edges[j].clear();
        for (int i = 0; i < humans; i++)
            if (cost[j][i] <= year) edges[j].push_back(i);
    }
    fill(attacker, attacker + aliens, -1);
    fill(target, target + humans, -1);
    int matched = 0;
    while (layer())
        for (int j = 0; j < aliens; j++)
            if (attacker[j] < 0 && augment(j)) matched++;
    return matched == aliens;
}

int main() {
    static int n[MOST], m[MOST], p[MOST], q[MOST];
    while (scanf("%d %d", &humans, &aliens) == 2 && humans) {
        for (int i = 0; i < humans; i++) scanf("%d %d", n + i, m + i);
        for (int j = 0; j < aliens; j++) scanf("%d %d", p + j, q + j);
        vector<int> years;
        for (int i = 0; i < humans; i++)
            for (int j = 0; j < aliens; j++) {
                int d;
                scanf("%d", &d);
                int shortfall = p[j] + q[j] * d - n[i], gain = m[i] - q[j];
                cost[j][i] = shortfall <= 0 ? d : gain > 0 ? d + (shortfall + gain - 1) / gain : NEVER;
                if (cost[j][i] < NEVER) years.push_back(cost[j][i]);
            }
        if (aliens > humans || !conquered_by(NEVER - 1)) {
            puts("IMPOSSIBLE");
            continue;
        }
        sort(years.begin(), years.end());
        years.erase(unique(years.begin(), years.end()), years.end());
        printf("%d\n", *partition_point(years.begin(), years.end() - 1,
                                        [](int year) { return !conquered_by(year); }));
    }
}
